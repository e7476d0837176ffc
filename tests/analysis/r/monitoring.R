# Expected values for tests/analysis/monitoring and tests/analysis/trends. Run with Rscript.
options(digits = 8)

# catch_curve: zeros to twice the oldest age
curve <- function(counts, first) {
  oldest <- first + length(counts) - 1
  age <- first:(2 * oldest)
  summary(glm(c(counts, rep(0, oldest)) ~ age, family = poisson))$coefficients["age", 1:2]
}
print(curve(c(109, 85, 30), 5))
print(curve(c(40, 22, 0, 7, 1), 4))

# size
age <- c(3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9)
mm <- c(348, 361, 402, 415, 396, 447, 436, 471, 459, 488, 491, 507)
g <- c(660, 770, 1010, 1190, 980, 1400, 1370, 1620, 1590, 1900, 1830, 2140)
print(summary(nls(mm ~ linf * (1 - exp(-k * (age - t0))), start = list(linf = 500, k = 0.4, t0 = 0)))$coefficients)
print(summary(lm(log(g) ~ log(mm)))$coefficients)

# trend: ties, and a gap in the years
year <- c(2001:2005, 2008:2012)
index <- c(9, 7, 7, 8, 4, 5, 0, 3, 0, 0)
print(cor.test(year, index, method = "kendall", exact = FALSE, continuity = TRUE)$p.value)
slopes <- outer(index, index, "-") / outer(year, year, "-")
print(median(slopes[lower.tri(slopes)]))
