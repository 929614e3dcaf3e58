// Package e2e runs the tollgate binary from end to end, on real engines.
//
// Files with a build tag need more than Go and npm, and each has a make target of its own.
package e2e
