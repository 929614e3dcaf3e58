// Package promised checks that all that a release offered is still there. Each list in testdata only grows.
package promised
