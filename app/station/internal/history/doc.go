// Package history has only tests. They drive the real station through seeded
// random histories, beside a model that knows the truth: which bytes are in
// which radio, and which were ever in a lost one. The two are compared after
// every step. A history that fails is shrunk, and printed as commands.
package history
