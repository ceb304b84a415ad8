# The R end of rscript.py.

# NULL if it was not sent.
load_vector <- function(name) {
  file <- paste0(name, ".f64")
  if (file.exists(file)) readBin(file, numeric(), file.size(file) / 8)
}

load_design <- function() {
  if (is.null(load_vector("p"))) return(array(load_vector("x"), load_vector("shape")))
  Matrix::sparseMatrix(i = load_vector("i") + 1, p = load_vector("p"), x = load_vector("x"), dims = load_vector("shape"))
}

say <- function(line) {
  writeLines(format(line))
  flush(stdout())
}

# Fits once for each tolerance on standard input, where 0 asks for the package's defaults.
# Each fit writes points_of(model), one solution a column, to the file "solutions" and prints its seconds.
serve <- function(fit, points_of) {
  requests <- file("stdin", "r")
  say("ready")
  while (length(tolerance <- readLines(requests, 1)) == 1) {
    began <- Sys.time()
    model <- fit(as.numeric(tolerance))
    seconds <- as.numeric(difftime(Sys.time(), began, units = "secs"))
    points <- points_of(model)
    writeBin(c(nrow(points), as.vector(points)), "solutions")
    say(seconds)
  }
}
