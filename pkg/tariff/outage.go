package tariff

import (
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/yamlfile"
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
type Bands []Band

// A Band credits Days for an outage of at least From, or for each step of it if Each is set.
type Band struct {
	From time.Duration
	Days *big.Rat
	Each time.Duration
	// LeastPart is how much of a last step makes it count.
	LeastPart time.Duration
	// MostPerDay, if not nil, limits the credit for any 24 hours.
	MostPerDay *big.Rat
}

// Days returns the days of a monthly charge that an outage earns.
func (bands Bands) Days(length time.Duration) *big.Rat {
	for _, band := range slices.Backward(bands) {
		if length >= band.From {
			return band.days(length)
		}
	}
	return new(big.Rat)
}

func (b Band) days(length time.Duration) *big.Rat {
	const day = 24 * time.Hour
	if b.Each == 0 {
		return new(big.Rat).Set(b.Days)
	}
	steps := func(length time.Duration) *big.Rat {
		count := int64(length / b.Each)
		if length%b.Each >= b.LeastPart {
			count++
		}
		days := new(big.Rat).Mul(b.Days, big.NewRat(count, 1))
		if b.MostPerDay != nil && days.Cmp(b.MostPerDay) > 0 {
			days.Set(b.MostPerDay)
		}
		return days
	}
	if b.MostPerDay == nil {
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
		b := Band{From: readLength(from), Days: readFraction(days), Each: readLength(row.Get("each")), MostPerDay: readFraction(row.Get("most_per_day"))}
		if over.Present() {
			b.From = readLength(over) + 1
		}
		if share := readFraction(months); share != nil {
			b.Days = share.Mul(share, big.NewRat(DaysInMonth, 1))
		}
		switch yamlfile.Word(row.Get("count"), "whole", "major_part", "any_part") {
		case "any_part":
			b.LeastPart = 1
		case "major_part":
			b.LeastPart = b.Each/2 + 1
		default:
			b.LeastPart = b.Each
		}
		switch {
		case from.Present() == over.Present():
			row.Fault("a band needs one lower bound", "give either from or over")
		case days.Present() == months.Present():
			row.Fault("a band needs one credit", "give either days or months")
		case len(bands) > 0 && b.From <= bands[len(bands)-1].From:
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
