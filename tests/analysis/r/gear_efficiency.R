# The ratio in tests/analysis/adults/test_gear_efficiency.py. Base R only.
monofilament <- c(30, 12, 55, 8, 21, 40)
multifilament <- c(9, 11, 20, 1, 16, 12)
length_ratio <- c(1, 1, 2, 1, 1, 1)
fit <- glm(cbind(monofilament, multifilament) ~ 1, quasibinomial, offset = log(length_ratio))
print(exp(coef(fit)), digits = 10)
