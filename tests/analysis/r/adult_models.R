# The values of FROM_R in tests/analysis/adults/test_models.py: each year's index and its standard error. Base R only.
days <- data.frame(
  year = factor(rep(2001:2003, c(7, 6, 6))),
  month = factor(c(3, 3, 4, 4, 4, 5, 5, 3, 3, 3, 4, 4, 5, 3, 4, 4, 4, 5, 5)),
  rate = c(0.02, 0, 0.31, 0.18, 0.44, 0.05, 0, 0.07, 0.12, 0, 0.52, 0.9, 0.11, 0.01, 0.09, 0, 0.15, 0.03, 0)
)
cells <- expand.grid(year = levels(days$year), month = levels(days$month))
design <- model.matrix(~ year + month, cells)
over_months <- function(x) rowsum(x, cells$year) / nlevels(days$month)
variance <- function(rows, fit) diag(rows %*% vcov(fit) %*% t(rows))
year_rows <- over_months(design)
converged <- glm.control(epsilon = 1e-14, maxit = 500)

# The series g_m(t) that corrects a lognormal mean for bias (Lo et al. 1992).
g <- function(t, m) {
  p <- 0:60
  sum(m^p * (m + 2 * p) / cumprod(m + 2 * p) * (m / (m + 1))^p * t^p / factorial(p))
}

lognormal <- function(fit) {
  b <- drop(year_rows %*% coef(fit))
  v <- variance(year_rows, fit)
  m <- fit$df.residual
  s2 <- sigma(fit)^2
  g1 <- sapply((m + 1) / (2 * m) * (s2 - v), g, m)
  g2 <- sapply((m + 1) / m * (s2 - 2 * v), g, m)
  data.frame(index = exp(b) * g1, se = exp(b) * sqrt(g1^2 - g2))
}

show <- function(name, result) cat(sprintf("%s %s %.8f %.8f\n", name, levels(days$year), result$index, result$se), sep = "")

show("glm", lognormal(lm(log(rate + 0.001) ~ year + month, days)))

fit <- glm(rate + 0.001 ~ year + month, Gamma("log"), days, control = converged)
index <- exp(drop(year_rows %*% coef(fit)))
show("glm_gamma", list(index = index, se = index * sqrt(variance(year_rows, fit))))

# The chance of a catch is averaged over the months. The variance of the product is Goodman's (1960) unbiased one.
size <- lognormal(lm(log(rate) ~ year + month, days, subset = rate > 0))
fit <- glm(rate > 0 ~ year + month, binomial, days, control = converged)
chance <- predict(fit, cells, type = "response")
p <- drop(over_months(chance))
p_variance <- variance(over_months(chance * (1 - chance) * design), fit)
show("glm_delta", list(
  index = p * size$index,
  se = sqrt(p^2 * size$se^2 + size$index^2 * p_variance - size$se^2 * p_variance)
))
