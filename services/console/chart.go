package console

import (
	"fmt"
	"math"
	"strconv"

	"tollgate.example/tollgate/internal/files/words"
)

// A chart is stacked bars. Its floats only place them: every figure that is shown is worked out exactly.
// Places are percentages, so that it fits any width and its text keeps its size.
type chart struct {
	// Label says in words what it shows.
	Label  string
	Legend []series
	Bars   []bar
	Grid   []mark
	Ticks  []mark
	Limit  *mark
}

// A series is one color of a chart. Tone is its class in the style sheet.
type series struct{ Name, Tone string }

type bar struct{ X, Y, Width, Height, Tone, Tip string }

type mark struct{ At, Text string }

// A stack is one place along a chart, with a value for each series.
type stack struct {
	values    []float64
	tick, tip string
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 2, 64) + "%" }

// step returns a round distance between grid lines that gives at most four of them.
func step(most float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(most/4)))
	for _, times := range []float64{1, 2, 5} {
		if 4*times*unit >= most {
			return times * unit
		}
	}
	return 10 * unit
}

// draw lays out stacks, with a line at limit if that is not zero. unit goes before each number on the axis.
func draw(label, unit string, legend []series, stacks []stack, limit float64) *chart {
	c, most := &chart{Label: label, Legend: legend}, limit
	for _, s := range stacks {
		var sum float64
		for _, value := range s.values {
			sum += value
		}
		most = max(most, sum)
	}
	gap := step(max(most, 0.04))
	if unit == "" {
		gap = max(gap, 1)
	}
	lines := max(math.Ceil(most/gap), 1)
	top := lines * gap
	for line := range int(lines) + 1 {
		places := map[bool]int{true: 2}[gap < 1]
		c.Grid = append(c.Grid, mark{percent(1 - float64(line)/lines), unit + words.Grouped(strconv.FormatFloat(float64(line)*gap, 'f', places, 64))})
	}
	if limit > 0 {
		c.Limit = &mark{At: percent(1 - limit/top)}
	}
	slot, filled := 1/float64(len(stacks)), 0.72
	if len(stacks) > 100 {
		filled = 1 // a gap would be thinner than a pixel
	}
	for i, s := range stacks {
		left, height := (float64(i)+(1-filled)/2)*slot, 0.0
		if s.tick != "" {
			c.Ticks = append(c.Ticks, mark{percent((float64(i) + 0.5) * slot), s.tick})
		}
		for k, value := range s.values {
			if height += value / top; value > 0 {
				c.Bars = append(c.Bars, bar{percent(left), percent(1 - height), fmt.Sprintf("%.3f%%", 100*slot*filled), percent(value / top), legend[k].Tone, s.tip})
			}
		}
	}
	return c
}
