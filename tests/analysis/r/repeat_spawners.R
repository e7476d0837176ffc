# Wilson's limits, in percent, for conowingo/test_repeat_spawners.py. Run with Rscript.
print(100 * prop.test(15, 63, correct = FALSE)$conf.int[1:2], digits = 6)
