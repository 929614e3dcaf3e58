// Package chart lays out stacked bars, for a template to draw as SVG.
package chart

import (
	"fmt"
	"math"
	"strconv"

	"tollgate.example/tollgate/internal/files/words"
)

// A Chart is stacked bars. Its floats only place them: every figure that is shown is worked out exactly.
// Places are percentages, so that it fits any width and its text keeps its size.
type Chart struct {
	// Label says in words what it shows.
	Label  string
	Legend []Series
	Bars   []Bar
	Grid   []Mark
	Ticks  []Mark
	Limits []Level
}

// A Series is one color of a chart. Tone is its class in the style sheet.
type Series struct{ Name, Tone string }

// A Bar is one rectangle.
type Bar struct{ X, Y, Width, Height, Tone, Tip string }

// A Mark is a place on an axis.
type Mark struct{ At, Text string }

// A Level is a horizontal line along part of a chart.
type Level struct{ From, To, At string }

// A Stack is one place along a chart, with a value for each series.
type Stack struct {
	Values    []float64
	Tick, Tip string
	// Pale marks figures that may yet change.
	Pale bool
	// Limit is where a line crosses this place, unless it is zero.
	Limit float64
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

// Draw lays out stacks. unit goes before each number on the axis.
func Draw(label, unit string, legend []Series, stacks []Stack) *Chart {
	c, most := &Chart{Label: label, Legend: legend}, 0.0
	for _, s := range stacks {
		var sum float64
		for _, value := range s.Values {
			sum += value
		}
		most = max(most, sum, s.Limit)
	}
	gap := step(max(most, 0.04))
	if unit == "" {
		gap = max(gap, 1)
	}
	lines := max(math.Ceil(most/gap), 1)
	top := lines * gap
	var places int
	if gap < 1 {
		places = 2
	}
	for line := range int(lines) + 1 {
		c.Grid = append(c.Grid, Mark{percent(1 - float64(line)/lines), unit + words.Grouped(strconv.FormatFloat(float64(line)*gap, 'f', places, 64))})
	}
	c.Limits = levels(stacks, top)
	slot, filled := 1/float64(len(stacks)), 0.72
	if len(stacks) > 100 {
		filled = 1 // a gap would be thinner than a pixel
	}
	for i, s := range stacks {
		left, height := (float64(i)+(1-filled)/2)*slot, 0.0
		if s.Tick != "" {
			c.Ticks = append(c.Ticks, Mark{percent((float64(i) + 0.5) * slot), s.Tick})
		}
		for k, value := range s.Values {
			if value <= 0 {
				continue
			}
			height += value / top
			tone := legend[k].Tone
			if s.Pale {
				tone += " pale"
			}
			c.Bars = append(c.Bars, Bar{percent(left), percent(1 - height), fmt.Sprintf("%.3f%%", 100*slot*filled), percent(value / top), tone, s.Tip})
		}
	}
	return c
}

// levels returns one line for each run of stacks that have the same limit.
func levels(stacks []Stack, top float64) (lines []Level) {
	edge := func(i int) string { return percent(float64(i) / float64(len(stacks))) }
	for i, s := range stacks {
		if s.Limit == 0 {
			continue
		}
		if i == 0 || s.Limit != stacks[i-1].Limit {
			lines = append(lines, Level{From: edge(i), At: percent(1 - s.Limit/top)})
		}
		lines[len(lines)-1].To = edge(i + 1)
	}
	return lines
}
