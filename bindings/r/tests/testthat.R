library(testthat)
library(jumpvol)

test_check("jumpvol")
