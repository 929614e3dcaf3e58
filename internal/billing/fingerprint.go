package billing

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
)

// Fingerprint stands for the figures of a plan's rows, so that a confirmation can tell that it is of the plan that was shown.
func Fingerprint[T any](rows []T, figures func(*T) []any) string {
	hash := sha256.New()
	for i := range rows {
		fmt.Fprintln(hash, figures(&rows[i])...)
	}
	return hex.EncodeToString(hash.Sum(nil)[:6])
}
