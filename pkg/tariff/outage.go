package tariff

import (
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/fault"
)

// DaysInMonth is the length of every month, for part months and credits.
const DaysInMonth = 30

// Outages is a tariff's rule for crediting interruptions.
type Outages struct {
	// Bands credit an interruption, and SurrenderBands a service given up at the company's request.
	Bands, SurrenderBands Bands
	// OtherBands take the place of Bands for OtherItems.
	OtherItems []string
	OtherBands Bands
	// Outages of at least MergeLeast that start within MergeWithin of the first count as one.
	MergeLeast, MergeWithin time.Duration
	// MostDays limits a facility's credit for one month.
	MostDays    int64
	LeastCredit decimal.Decimal
	// RequestDays is how soon the customer must ask. Zero is no limit.
	RequestDays int
	Section     string
}

// Bands is a table of credits, in rising order of length.
type Bands []band

// A band credits days for an outage of at least from, or for each step of it if each is set.
type band struct {
	from time.Duration
	days *big.Rat
	each time.Duration
	// leastPart is how much of a last step makes it count.
	leastPart time.Duration
	// mostPerDay, if not nil, limits the credit for any 24 hours.
	mostPerDay *big.Rat
}

// Days returns the days of a monthly charge that an outage earns.
func (bands Bands) Days(length time.Duration) *big.Rat {
	for _, b := range slices.Backward(bands) {
		if length >= b.from {
			return b.credit(length)
		}
	}
	return new(big.Rat)
}

func (b band) credit(length time.Duration) *big.Rat {
	const day = 24 * time.Hour
	if b.each == 0 {
		return new(big.Rat).Set(b.days)
	}
	steps := func(length time.Duration) *big.Rat {
		count := int64(length / b.each)
		if length%b.each >= b.leastPart {
			count++
		}
		days := new(big.Rat).Mul(b.days, big.NewRat(count, 1))
		if b.mostPerDay != nil && days.Cmp(b.mostPerDay) > 0 {
			days.Set(b.mostPerDay)
		}
		return days
	}
	if b.mostPerDay == nil {
		return steps(length)
	}
	whole := new(big.Rat).Mul(steps(day), big.NewRat(int64(length/day), 1))
	return whole.Add(whole, steps(length%day))
}

func readOutages(n yamlfile.Node) *Outages {
	if !n.Present() {
		return nil
	}
	o := &Outages{
		Bands:          readBands(n.Need("bands")),
		SurrenderBands: readBands(n.Get("surrender_bands")),
		OtherBands:     readBands(n.Get("other_bands")),
		MostDays:       int64(n.Get("most_days").Int(DaysInMonth, DaysInMonth)),
		LeastCredit:    optionalDecimal(n.Get("least_credit")).Decimal,
		RequestDays:    n.Get("request_days").Int(0, 3650),
		Section:        n.Get("section").Text(),
	}
	if merge := n.Get("merge"); merge.Present() {
		o.MergeLeast, o.MergeWithin = readLength(merge.Need("least")), readLength(merge.Need("within"))
	}
	for _, item := range n.Get("other_items").Items() {
		o.OtherItems = append(o.OtherItems, strings.ToLower(item.Text()))
	}
	return o
}

func readBands(list yamlfile.Node) (bands Bands) {
	for _, row := range list.Items() {
		from, over, days, months := row.Get("from"), row.Get("over"), row.Get("days"), row.Get("months")
		b := band{from: readLength(from), days: readFraction(days), each: readLength(row.Get("each")), mostPerDay: readFraction(row.Get("most_per_day"))}
		if over.Present() {
			b.from = readLength(over) + 1
		}
		if share := readFraction(months); share != nil {
			b.days = share.Mul(share, big.NewRat(DaysInMonth, 1))
		}
		switch yamlfile.Word(row.Get("count"), "whole", "major_part", "any_part") {
		case "any_part":
			b.leastPart = 1
		case "major_part":
			b.leastPart = b.each/2 + 1
		default:
			b.leastPart = b.each
		}
		switch {
		case from.Present() == over.Present():
			row.Fault("a band needs one lower bound", "give either from or over")
		case days.Present() == months.Present():
			row.Fault("a band needs one credit", "give either days or months")
		case b.each == 0 && (row.Get("count").Present() || b.mostPerDay != nil):
			row.Fault("count and most_per_day have no use in a band with no steps", "give each, the length of a step")
		case len(bands) > 0 && b.from <= bands[len(bands)-1].from:
			row.Fault("this band does not start above the one before", "list the bands from shortest to longest")
		}
		bands = append(bands, b)
	}
	return bands
}

var (
	lengthText   = regexp.MustCompile(`^(\d{1,5}h)?(\d{1,5}m)?$`)
	fractionText = regexp.MustCompile(`^(0|[1-9]\d{0,5})(/[1-9]\d{0,5}|\.\d{1,6})?$`)
)

func readLength(n yamlfile.Node) time.Duration {
	length, err := time.ParseDuration(n.Text())
	if n.Present() && (err != nil || !lengthText.MatchString(n.Text())) {
		n.Fault(fault.Quote(n.Text())+" is not a length of time", "write it like 30m or 24h")
	}
	return length
}

func readFraction(n yamlfile.Node) *big.Rat {
	if !fractionText.MatchString(n.Text()) {
		if n.Present() {
			n.Fault(fault.Quote(n.Text())+" is not a fraction", "write it like 2 or 1/5")
		}
		return nil
	}
	fraction, _ := new(big.Rat).SetString(n.Text()) // the pattern vouches for it
	return fraction
}
