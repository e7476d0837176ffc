# The p values in tests/analysis/adults/test_removals.py. Base R only.
# index_removal: are the pre-spawning and the spent females as many?
print(chisq.test(c(400, 300))$p.value, digits = 10)
# change_in_ratio: are the (females, males) in the same ratio before and after spawning?
print(chisq.test(rbind(c(530, 470), c(510, 490)), correct = FALSE)$p.value, digits = 10)
