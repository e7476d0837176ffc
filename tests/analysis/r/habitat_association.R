# Slopes and R-squared for targets/test_habitat_association.py. Run with Rscript.
# The Versar memorandum's mean targets (Table 10) and habitat (Table 11), for the six rivers that the demo has both for.
rivers <- data.frame(
  row.names = c("choptank", "upper_bay", "potomac", "nanticoke", "james", "rappahannock"),
  target = c(139139, 2030058, 973277, 295508, 1125193, 182663),
  area = c(10.14, 185.96, 280.93, 1.98, 92.62, 85.20),
  volume = c(28.02, 347.63, 964.78, 6.06, 334.76, 229.90)
)
for (measure in c("area", "volume")) {
  fit <- lm(rivers$target ~ rivers[[measure]])
  cat(sprintf("%s: slope %.1f, r2 %.4f\n", measure, coef(fit)[2], summary(fit)$r.squared))
}
