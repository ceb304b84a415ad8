# Fits descent.py's problem: by grpreg if it has groups, and otherwise by ncvreg.
design <- load_design()
response <- load_vector("y")
lambda <- load_vector("lambda")
groups <- load_vector("groups")
shape <- load_vector("penalty_shape")
invisible(loadNamespace(if (is.null(groups)) "ncvreg" else "grpreg"))

fit <- function(tolerance) {
  stopifnot(tolerance == 0)
  if (!is.null(groups)) return(grpreg::grpreg(design, response, groups, penalty = "grLasso", lambda = lambda))
  # The diagnosis of convexity and the copy of the design are no part of the job.
  ncvreg::ncvreg(design, response, penalty = "MCP", gamma = shape, lambda = lambda, convex = FALSE, returnX = FALSE)
}

serve(fit, function(model) rbind(model$beta[-1, , drop = FALSE], model$beta[1, ]))
