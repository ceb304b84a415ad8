# Serves solvers.py: loads the file "problem", then fits it once for each threshold on standard input.
# Each fit writes the file "solutions" and prints its seconds.
suppressPackageStartupMessages(library(glmnet))

source_file <- file("problem", "rb")
next_vector <- function() readBin(source_file, numeric(), readBin(source_file, numeric()))
shape <- next_vector()
response <- next_vector()
lambdas <- next_vector()
lower <- next_vector()
entries <- next_vector()
indices <- next_vector()
indptr <- next_vector()
close(source_file)

design <- if (length(indptr) == 0) {
  array(entries, shape)
} else {
  Matrix::sparseMatrix(i = indices + 1, p = indptr, x = entries, dims = shape)
}
family <- commandArgs(trailingOnly = TRUE)[1]
glmnet.control(devmax = 1, fdev = 0) # A path must not end early.

say <- function(line) {
  writeLines(format(line))
  flush(stdout())
}

requests <- file("stdin", "r")
say("ready")
while (length(threshold <- readLines(requests, 1)) == 1) {
  began <- Sys.time()
  model <- glmnet(design, response, family = family, lambda = lambdas, lower.limits = lower, intercept = FALSE,
                  standardize = FALSE, thresh = as.numeric(threshold), maxit = 1e8)
  seconds <- as.numeric(difftime(Sys.time(), began, units = "secs"))
  writeBin(as.vector(as.matrix(model$beta)), "solutions")
  say(seconds)
}
