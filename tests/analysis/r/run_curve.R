# The model of run_curve, fitted by mgcv with its variances estimated by REML. Prints FROM_MGCV in test_run_curve.py.
library(mgcv)
peak <- c(33, 44, 38, 30, 41, 36)
width <- c(11, 15, 12, 14, 10, 13)
level <- c(1, 1.5, 0.8, 1.2, 0.9, 1.1)
fished <- list(seq(0, 76, 2), seq(0, 76, 2), seq(0, 76, 2), seq(0, 76, 2), seq(32, 76, 2), seq(0, 40, 2))
d <- do.call(rbind, lapply(1:6, function(y) data.frame(y = y, day = fished[[y]])))
bell <- exp(-((d$day - peak[d$y]) / width[d$y])^2 / 2)
d$rate <- level[d$y] * bell * exp(0.4 * sin(d$day / 7) + 0.5 * sin(seq_len(nrow(d))^2))

share <- d$rate * ave(d$rate, d$y, FUN = function(r) length(r) / mean(r))
middle <- weighted.mean(d$day, share)
spread <- sqrt(weighted.mean((d$day - middle)^2, share))
terms <- function(y, day) {
  t <- (day - middle) / spread
  year <- outer(rep_len(y, length(day)), 1:6, "==") * 1
  list(a = year, t = t, t2 = t^2, s = splines::splineDesign((-3:11) / 8, day / 76), u = year * t, w = year * t^2)
}
fit <- gam(rate ~ 0 + a + t + t2 + s + u + w, family = Tweedie(1.5, power(0)), method = "REML",
           data = c(list(rate = d$rate), terms(d$y, d$day)),
           paraPen = list(s = list(diag(11)), u = list(diag(6)), w = list(diag(6))))

area <- function(x, y) sum(diff(x) * (head(y, -1) + tail(y, -1)) / 2)
for (y in 1:6) {
  x <- do.call(cbind, terms(y, 0:76))
  mu <- drop(exp(x %*% coef(fit)))
  own <- d[d$y == y, ]
  index <- area(own$day, own$rate) * area(0:76, mu) / area(own$day, mu[own$day + 1])
  seen <- sum(mu[(min(own$day):max(own$day)) + 1]) / sum(mu)
  mean_day <- weighted.mean(0:76, mu)
  gradient <- drop((mu / sum(mu) * (0:76 - mean_day)) %*% x)
  cat(sprintf("(%.4f, %.4f, %.3f, %.3f),\n", index, seen, 60 + mean_day, sqrt(gradient %*% fit$Vp %*% gradient)))
}
