# Time sample_pa_age of R's igraph, for benchmarks/peers.py.
#
# Usage: Rscript with_igraph.R [FILE ROUNDS NODES EXPONENT BINS]
#
# It writes the edges to FILE as pairs of 32-bit integers from 0, and prints the seconds of its
# quickest round. With no arguments, it prints igraph's version.

suppressPackageStartupMessages(library(igraph))
arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) {
  cat(format(packageVersion("igraph")), "\n")
  quit()
}
rounds <- as.integer(arguments[2])
nodes <- as.integer(arguments[3])
exponent <- as.numeric(arguments[4])
bins <- as.integer(arguments[5])

set.seed(1)
quickest <- Inf
for (round in seq_len(rounds)) {
  invisible(gc())
  start <- Sys.time()
  graph <- sample_pa_age(nodes, pa.exp = 1, aging.exp = exponent, m = 1, aging.bin = bins)
  quickest <- min(quickest, as.numeric(Sys.time() - start, units = "secs"))
}
edges <- as_edgelist(graph, names = FALSE) - 1
writeBin(as.integer(t(edges)), arguments[1], size = 4)
cat(quickest, "\n")
