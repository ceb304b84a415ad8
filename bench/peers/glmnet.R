# Fits glmnet.py's problem. The argument is the family.
suppressPackageStartupMessages(library(glmnet))

family <- commandArgs(trailingOnly = TRUE)[1]
design <- load_design()
response <- load_vector("y")
offsets <- load_vector("offset")
folds <- load_vector("folds")
intercept <- load_vector("intercept") == 1
# The data goes by name, since glmnet keeps and re-reads its call.
problem <- list(quote(design), quote(response), family = family, offset = quote(offsets), lambda = load_vector("lambda"),
                alpha = load_vector("alpha"), lower.limits = load_vector("lower"), standardize = FALSE)
if (family == "cox") {
  response <- survival::Surv(response, load_vector("events"))
  problem$cox.ties <- "efron"
} else {
  problem$intercept <- intercept
}

fit <- function(threshold) {
  settings <- problem
  if (threshold > 0) settings$control <- list(thresh = threshold, maxit = 1e8, devmax = 1, fdev = 0)
  if (is.null(folds)) do.call("glmnet", settings) else do.call("cv.glmnet", c(settings, foldid = quote(folds)))$glmnet.fit
}

points_of <- function(model) {
  if (family != "multinomial") return(rbind(as.matrix(model$beta), if (intercept) model$a0))
  do.call(rbind, lapply(seq_along(model$beta), function(k) rbind(as.matrix(model$beta[[k]]), model$a0[k, ])))
}

serve(fit, points_of)
