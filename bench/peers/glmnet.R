# Serves glmnet.py: loads the problem's .f64 files, then fits it once for each threshold on standard input.
# A threshold of 0 asks for glmnet's defaults. Each fit writes the file "solutions" and prints its seconds.
suppressPackageStartupMessages(library(glmnet))

load_vector <- function(name) {
  file <- paste0(name, ".f64")
  if (file.exists(file)) readBin(file, numeric(), file.size(file) / 8)
}

design <- if (is.null(load_vector("p"))) {
  array(load_vector("x"), load_vector("shape"))
} else {
  Matrix::sparseMatrix(i = load_vector("i") + 1, p = load_vector("p"), x = load_vector("x"), dims = load_vector("shape"))
}
response <- load_vector("y")
folds <- load_vector("folds")
# The data goes by name, since glmnet keeps and re-reads its call.
problem <- list(quote(design), quote(response), family = commandArgs(trailingOnly = TRUE)[1],
                lambda = load_vector("lambda"), alpha = load_vector("alpha"), lower.limits = load_vector("lower"),
                intercept = load_vector("intercept") == 1, standardize = FALSE)

fit <- function(threshold) {
  settings <- problem
  if (threshold > 0) settings$control <- list(thresh = threshold, maxit = 1e8, devmax = 1, fdev = 0)
  if (is.null(folds)) do.call("glmnet", settings) else do.call("cv.glmnet", c(settings, foldid = quote(folds)))$glmnet.fit
}

say <- function(line) {
  writeLines(format(line))
  flush(stdout())
}

requests <- file("stdin", "r")
say("ready")
while (length(threshold <- readLines(requests, 1)) == 1) {
  began <- Sys.time()
  model <- fit(as.numeric(threshold))
  seconds <- as.numeric(difftime(Sys.time(), began, units = "secs"))
  writeBin(as.vector(rbind(as.matrix(model$beta), if (problem$intercept) model$a0)), "solutions")
  say(seconds)
}
