package chart

// A Strip is one bar, divided among the parts of a whole.
type Strip struct {
	Label string
	Parts []Part
	Bars  []Bar
}

// A Part is one share of a strip. Text is its exact figure.
type Part struct {
	Series
	Value float64
	Text  string
}

// Divide lays out a strip. A part that is not above zero takes no room.
func Divide(label string, parts []Part) *Strip {
	s := &Strip{Label: label, Parts: parts}
	var whole, left float64
	for _, p := range parts {
		whole += max(p.Value, 0)
	}
	for _, p := range parts {
		if p.Value > 0 {
			s.Bars = append(s.Bars, Bar{percent(left / whole), "0", percent(p.Value / whole), "100%", p.Tone, p.Name + ": " + p.Text})
			left += p.Value
		}
	}
	return s
}
