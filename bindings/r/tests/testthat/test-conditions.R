test_that("messages are put in R's terms", {
  cases <- c(
    "give --values log or --drop-repeats" = "give `values = \"log\"` or `drop_repeats`",
    "try --periods-per-year 52, or --missing 0,-9" = "try `periods_per_year = 52`, or `missing` 0,-9",
    "[--resume is for bayes learn or sample]" = "[`resume` is for jv_learn() or jv_sample()]",
    "no column \"a --b\" in x--y.csv" = "no column \"a --b\" in x--y.csv",
    "See 'bayes filter --help'." = "The arguments are the flags that \"bayes filter --help\" lists, with _ for -."
  )
  expect_identical(reword(names(cases)), unname(cases))
  expect_identical(reword("f.csv: lines 3, 5 and 9", c(quotes = "f.csv")), "`quotes`: rows 2, 4 and 8")
  expect_identical(reword("a wild move (line 3)", no_files = TRUE), "a wild move (row 2)")
})

test_that("the command's errors, warnings and progress are conditions", {
  frame <- returns()
  expect_error(jv_sample(frame, "logsv", max_drawz = 1), "`max_drawz`. Did you mean `max_draws`", class = "jumpvol_input_error")
  seen <- list()
  withCallingHandlers(
    jv_fit(frame$log_return, "logsv", fix = c(phi = 0.9, sigma = 0.5)),
    condition = function(condition) {
      seen[[class(condition)[1]]] <<- c(seen[[class(condition)[1]]], conditionMessage(condition))
      tryInvokeRestart("muffleWarning")
      tryInvokeRestart("muffleMessage")
    }
  )
  expect_match(seen$jumpvol_progress, "`data`: 84 returns", all = FALSE)
  expect_match(seen$jumpvol_warning, "`values = \"log\"`", all = FALSE)
})

test_that("a missing command says how to get it", {
  withr::local_options(jumpvol.bayes = file.path(tempdir(), "absent"))
  expect_error(jv_fit(1:30), "not a program.*go install", class = "jumpvol_not_found")
  withr::local_options(jumpvol.bayes = NULL)
  withr::local_path(withr::local_tempdir(), action = "replace")
  expect_error(jv_command(), class = "jumpvol_not_found")
})

test_that("the option names the command", {
  skip_without_bayes()
  folder <- withr::local_tempdir(pattern = "with space ")
  file.copy(jv_command(), folder)
  withr::local_options(jumpvol.bayes = file.path(folder, basename(jv_command())))
  expect_match(jv_command(), "with space ")
  expect_identical(read_by_bayes("builtin:djia")$n, 8324L)
})

test_that("an interrupt stops the command and keeps the checkpoint", {
  skip_without_bayes()
  skip_on_os("windows")
  out <- withr::local_tempfile()
  checkpoint <- file.path(out, "checkpoint.bin")
  draw <- function(...) jv_sample(returns(), "logsv", chains = 2, draws = 5e5, threads = 1, out = out, ...)
  interrupt_self <- function() tools::pskill(Sys.getpid(), tools::SIGINT)
  said <- character()
  outcome <- tryCatch(
    withCallingHandlers(draw(), jumpvol_progress = function(condition) {
      said <<- c(said, conditionMessage(condition))
      if (length(said) == 1) {
        deadline <- Sys.time() + 120
        while (!file.exists(checkpoint) && Sys.time() < deadline) Sys.sleep(0.05)
        interrupt_self()
      }
      invokeRestart("muffleMessage")
    }),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_match(said, "resume = TRUE", all = FALSE)
  expect_true(file.exists(checkpoint))

  # The lock is free only if the first command has ended.
  resumed <- tryCatch(
    withCallingHandlers(draw(resume = TRUE), jumpvol_progress = function(condition) {
      if (grepl("^(sampling|warming up)", conditionMessage(condition))) stop("going on")
      invokeRestart("muffleMessage")
    }),
    error = conditionMessage
  )
  expect_identical(resumed, "going on")
})
