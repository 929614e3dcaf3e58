package pairing

import (
	"context"
	"time"

	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// SendLost publishes again the calls that were published before a time and are not stored, and reports whether
// there were any. The pipeline must have been drained since that time.
func SendLost(ctx context.Context, env service.Env, before time.Time) (sent bool, err error) {
	publications, err := env.Store.Publications(ctx, before)
	if err != nil {
		return false, err
	}
	for _, p := range publications {
		if !p.Lost {
			continue
		}
		halves, err := env.Store.HalvesOf(ctx, p)
		if err != nil {
			return false, err
		}
		unsend(halves)
		if err := send(ctx, env, halves); err != nil {
			return false, err
		}
		sent = true
	}
	return sent, env.Store.SettlePublications(ctx, publications)
}

// unsend makes due again the halves that carry a call. A start carries one only if no other half does.
func unsend(halves []store.Half) {
	carried := map[string]bool{}
	for _, h := range halves {
		carried[h.Call] = carried[h.Call] || h.Kind != formats.Start
	}
	for i := range halves {
		if h := &halves[i]; h.Stage == store.HalfSent && h.Call != "" && (h.Kind != formats.Start || !carried[h.Call]) {
			h.Stage = store.HalfPaired
		}
	}
}
