package carrier

import (
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/pkg/numbering"
	"tollgate.example/tollgate/pkg/tariff"
)

// ratingEdition goes up with each release that rates some class differently, so that the cards
// stored before it are seen to be stale.
const ratingEdition = 2

// fingerprint hashes what the classifier and rater use. A new factor, notice or customer name
// changes neither hash, nor does saving a sheet in another order.
func (f *Folder) fingerprint() {
	f.facts = f.describeNetwork()
	f.NumberingDigest = digestOf(f.Numbering)
	f.Network = hashOf(f.facts, f.NumberingDigest)
	f.Basis = hashOf(ratingEdition, f.Network, f.prices())
}

// prices returns a hash of each thing that rating reads, in no order that the files could change.
func (f *Folder) prices() (hashes []uint64) {
	// One tariff may take rates from another, so those not in use count too.
	for id, t := range f.Tariffs {
		hashes = append(hashes, hashOf("tariff", id, xxhash.Sum64(t.Source)))
	}
	if f.Interstate != nil {
		hashes = append(hashes, hashOf("interstate", f.Interstate.ID))
	}
	for state, t := range f.StateTariffs {
		hashes = append(hashes, hashOf("state", state, t.ID))
	}
	for _, a := range f.Accounts {
		for _, c := range a.Contracts {
			// Only a usage element has no Per.
			if c.Per == "" {
				hashes = append(hashes, hashOf("contract", a.Customer, a.State, c))
			}
		}
		for _, o := range a.Options {
			if tariff.IsElement(o.Item) {
				hashes = append(hashes, hashOf("option", a.Customer, a.State, o))
			}
		}
	}
	slices.Sort(hashes)
	return hashes
}

func hashOf(values ...any) uint64 {
	encoded, err := json.Marshal(values)
	if err != nil {
		panic(fmt.Sprintf("fingerprint of the carrier folder: %v", err))
	}
	return xxhash.Sum64(encoded)
}

func digestOf(table *numbering.Table) uint64 {
	hash := xxhash.New()
	table.Digest(hash)
	return hash.Sum64()
}

var areaCodesDigest = sync.OnceValue(func() uint64 { return digestOf(numbering.NewTable()) })
