package simulate

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/numbering"
)

const poolSize = 2000

// A subscriber keeps its number from call to call, and its routing number if it has been ported.
type subscriber struct{ number, lrn string }

type pool []subscriber

// draw favours the first subscribers, as a few lines make most calls.
func (p pool) draw(random *rand.Rand) *subscriber {
	u := random.Float64()
	return &p[int(u*u*float64(len(p)))]
}

// An exchange is an NPA-NXX or a thousands block.
type exchange struct {
	prefix string
	place  *numbering.Place
}

// A directory makes the pools of subscribers, each once. They keep the numbers of its first day.
type directory struct {
	folder *carrier.Folder
	first  calendar.Date
	random *rand.Rand
	// listed holds the exchanges of numbering.csv, and guessed a few for each area code, by state.
	listed, guessed map[string][]exchange
	states          []string
	pools           map[string]pool
}

func newDirectory(folder *carrier.Folder, first calendar.Date, random *rand.Rand) *directory {
	d := &directory{
		folder: folder, first: first, random: random,
		listed: map[string][]exchange{}, guessed: map[string][]exchange{}, pools: map[string]pool{},
	}
	for row := range folder.Numbering.Rows {
		inForce := carrier.Span{Start: row.First, End: row.Last}.Covers(first)
		if inForce && row.Place.Exchange && !numbering.IsServiceCode((row.Prefix + "0000")[:10]) {
			d.listed[row.Place.State] = append(d.listed[row.Place.State], exchange{row.Prefix, row.Place})
		}
	}
	for npa := 200; npa < 1000; npa++ {
		for _, nxx := range []string{"234", "347", "452", "568", "673", "789"} {
			prefix := strconv.Itoa(npa) + nxx
			if place := folder.Numbering.PlaceOn(prefix+"0000", "", first); place != nil && !place.Exchange {
				if d.guessed[place.State] == nil {
					d.states = append(d.states, place.State)
				}
				d.guessed[place.State] = append(d.guessed[place.State], exchange{prefix, place})
			}
		}
	}
	return d
}

func (d *directory) pool(name string, exchanges func() []exchange) pool {
	if d.pools[name] == nil {
		from, p := exchanges(), make(pool, poolSize)
		number := func() string {
			return (from[d.random.IntN(len(from))].prefix + fmt.Sprintf("%04d", d.random.IntN(10000)))[:10]
		}
		for i := range p {
			if p[i].number = number(); d.random.Float64() < portedShare {
				p[i].lrn = number()[:7] + "000"
			}
		}
		d.pools[name] = p
	}
	return d.pools[name]
}

func (d *directory) exchangesIn(state string) []exchange {
	if len(d.listed[state]) > 0 {
		return d.listed[state]
	}
	if len(d.guessed[state]) > 0 {
		return d.guessed[state]
	}
	return []exchange{{"555555", &numbering.Place{}}} // the folder has moved all its area codes elsewhere
}

// exchangesOf deals out a state's exchanges among its end offices, in runs, since no file says which
// office serves which.
func (d *directory) exchangesOf(o *carrier.Office) []exchange {
	if o.Prefixes != nil {
		var own []exchange
		for _, prefix := range o.Prefixes {
			place := d.folder.Numbering.PlaceOn((prefix + "0000")[:10], "", d.first)
			own = append(own, exchange{prefix, cmp.Or(place, &numbering.Place{})})
		}
		return own
	}
	all := d.exchangesIn(o.State)
	if o.Tandem {
		return all
	}
	home := slices.DeleteFunc(slices.Clone(all), func(e exchange) bool { return e.prefix[:3] != o.HomeNPA })
	if len(home) > 0 {
		all = home
	}
	var rivals []string
	for _, latest := range d.folder.Offices {
		r := latest.AsOf(d.first)
		if r.CLLI == o.CLLI || !r.Tandem && r.State == o.State && r.HomeNPA == o.HomeNPA {
			rivals = append(rivals, r.CLLI)
		}
	}
	i := slices.Index(rivals, o.CLLI)
	start := i * len(all) / len(rivals)
	return all[start:max(start+1, (i+1)*len(all)/len(rivals))]
}

func (d *directory) office(o *carrier.Office) pool {
	return d.pool("office "+o.CLLI, func() []exchange { return d.exchangesOf(o) })
}

// near returns subscribers in the same local area as an office.
func (d *directory) near(o *carrier.Office) pool {
	return d.pool("near "+o.CLLI, func() []exchange {
		area := d.exchangesOf(o)[0].place.LocalArea
		near := slices.DeleteFunc(slices.Clone(d.exchangesIn(o.State)), func(e exchange) bool { return e.place.LocalArea != area })
		if len(near) == 0 {
			return d.exchangesOf(o) // a remote's prefixes need not be in numbering.csv
		}
		return near
	})
}

func (d *directory) within(state string) pool {
	return d.pool("within "+state, func() []exchange { return d.exchangesIn(state) })
}

// beyond returns subscribers of other states, and Canada: half in the folder's exchanges, if it has any.
func (d *directory) beyond(state string) pool {
	return d.pool("beyond "+state, func() (from []exchange) {
		var listed, guessed []exchange
		for _, other := range d.states {
			if other != state {
				listed, guessed = append(listed, d.listed[other]...), append(guessed, d.guessed[other]...)
			}
		}
		for range poolSize / 4 {
			from = append(from, guessed[d.random.IntN(len(guessed))])
			if len(listed) > 0 {
				from = append(from, listed[d.random.IntN(len(listed))])
			}
		}
		return from
	})
}

func (d *directory) tollFree() pool {
	return d.pool("toll-free", func() (from []exchange) {
		for _, npa := range []string{"800", "800", "800", "888", "877", "866", "855", "844", "833"} {
			from = append(from, exchange{prefix: npa + "555"})
		}
		return from
	})
}

// interstateShare follows the PIU that a customer reported, so that its calls bear the report out.
func (d *directory) interstateShare(c *carrier.Customer, state string, usual float64, names ...carrier.FactorName) float64 {
	for _, name := range names {
		if f := d.folder.Factor(c.ID, state, name, d.first); f != nil {
			return f.Percent.InexactFloat64() / 100
		}
	}
	return usual
}
