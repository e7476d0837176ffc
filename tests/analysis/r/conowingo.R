# Reference values for the tests in conowingo/. Run with Rscript.
# They were first computed with the packages FSA and fishmethods. This works them out from the formulas, in base R.

# test_chapman_robson.py (Chapman and Robson 1960)
catch <- c(118, 73, 36, 14, 1, 1)
n <- sum(catch)
years <- sum(catch * (seq_along(catch) - 1))
z <- -log(years / (n + years - 1))
bias <- (n - 1) * (n - 2) / (n * (years + 1) * (n + years - 1))
cat(sprintf("Chapman-Robson: z %.6f, corrected %.6f\n", z, z - bias))

# test_petersen.py (Chapman 1951; Seber 1970)
marked <- 500
examined <- 149
recaptured <- 7
product <- (marked + 1) * (examined + 1)
variance <- product * (marked - recaptured) * (examined - recaptured) / ((recaptured + 1)^2 * (recaptured + 2))
cat(sprintf("Chapman: N %.2f, se %.2f\n", product / (recaptured + 1) - 1, sqrt(variance)))

# test_age_structure.py (Quinn and Deriso 1999). `aged` has a row for each length class and a column for each age.
age_shares <- function(measured, aged) {
  weight <- measured / sum(measured)
  apply(aged / rowSums(aged), 2, function(q) {
    p <- sum(weight * q)
    variance <- sum(weight^2 * q * (1 - q) / pmax(rowSums(aged) - 1, 1) + weight * (q - p)^2 / sum(measured))
    c(share = p, se = sqrt(variance))
  })
}
print(age_shares(c(30, 40, 30), rbind(c(3, 1), c(3, 3), c(1, 4))), digits = 6)

# test_reference_data.py, whose data sets are in the folder that SHADBOOK_REFERENCE_DATA names.
folder <- Sys.getenv("SHADBOOK_REFERENCE_DATA")
if (nzchar(folder)) {
  key <- as.matrix(read.csv(file.path(folder, "age_length_key.csv")))
  key <- key[key[, 2] > 0, ]
  print(round(age_shares(key[, 2], key[, -(1:2)])["share", 1:5], 4))

  fish <- na.omit(read.csv(file.path(folder, "alewife_otolith_scale.csv"))[c("otoliths", "scales")])
  cv <- apply(fish, 1, function(ages) if (mean(ages) > 0) 100 * sd(ages) / mean(ages) else 0)
  cat(sprintf("agreement %.1f, acv %.2f\n", 100 * mean(fish$otoliths == fish$scales), mean(cv)))
  differing <- fish[fish$otoliths != fish$scales, ]
  gap <- differing$otoliths - differing$scales
  younger <- pmin(differing$otoliths, differing$scales)
  pools <- list(mcnemar = 0 * gap, evans_hoenig = abs(gap), bowker = paste(younger, abs(gap)))
  for (test in names(pools)) {
    cells <- tapply(sign(gap), pools[[test]], function(signs) sum(signs)^2 / length(signs))
    cat(sprintf("%s %.4f on %d df\n", test, sum(cells), length(cells)))
  }
}
