// Package bench measures Tollgate as a user runs it, with the engines on the same cores.
// It prints figures and judges none. It reads /proc, so it needs Linux.
package bench
