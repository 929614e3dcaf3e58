package text

import (
	"slices"
	"strings"
)

// Resembles reports whether a heading, in any spelling, may have been meant for a known one such as billing_percent.
// It does if it is one slip of the keys away, or has the same words in any order. A word may be cut short or replaced
// by another of the trade's, and words such as "number" may be added or left out.
func Resembles(heading, known string) bool {
	heading = Name(strings.ReplaceAll(heading, "%", "percent"))
	if heading == "" || len(heading) > longestHeading {
		return false
	}
	if OneSlipApart(heading, Name(known)) || madeOf(heading, []string{known}) {
		return true
	}
	words := slices.DeleteFunc(strings.Split(known, "_"), func(word string) bool { return slices.Contains(fillers, word) })
	return len(words) > 0 && madeOf(heading, words)
}

// longestHeading bounds the search for a heading's words.
const longestHeading = 40

// fillers are words that say little about what a column holds.
var fillers = strings.Fields(`at on of is time timestamp stamp ts date day utc gmt epoch ms
	number num nbr no party digits addr address id code flag indicator value`)

// otherWords gives what people write in place of a word, or of a whole heading.
var otherWords = map[string][]string{
	"seized":   strings.Fields("seizure start started begin setup callstart"),
	"answered": strings.Fields("connect connected callanswer"),
	"released": strings.Fields("end ended stop disconnect disconnected hangup callend"),
	"calling":  strings.Fields("caller ani cli clid cgpn from src source orig origin originating anumber"),
	"called":   strings.Fields("callee dnis cdpn dialed dialled to dst dest destination term terminating bnumber"),
	"charge":   strings.Fields("charged billing btn"),
	"lrn":      strings.Fields("rn routing locationrouting calledlrn destlrn termlrn"),
	"jip":      strings.Fields("jurisdictioninfo jurisdictioninformation jurisdictioninformationparameter callingjip origjip"),
	"ingress":  trunkWords("ingress in incoming inbound orig originating"),
	"egress":   trunkWords("egress out outgoing outbound term terminating"),
	"cic":      strings.Fields("carrier carrieridentification"),
	"cics":     strings.Fields("carriercode carriercodes"),
	"oli":      strings.Fields("olip aniii infodigits originatinglineinfo originatinglineinformation"),
	"cause":    strings.Fields("q850 q850cause causeq850 releasecause hangupcause disconnectcause terminationcause"),
	"switch":   strings.Fields("switchname switchclli recordingswitch"),
	"query":    strings.Fields("dip dipped queried queries lookup"),
	"lnp":      strings.Fields("lrn np portability"),
	"percent":  strings.Fields("pct pcnt percentage"),
	"group":    strings.Fields("grp groups"),
	"start":    strings.Fields("begin from first effective started starts"),
	"end":      strings.Fields("until to last stop ended ends expires"),

	"toll_free_query": strings.Fields("tfquery tfdip 8yyquery 8yydip 8xxquery 8xxdip 800query 800dip"),
	"billing_percent": strings.Fields("bp bip"),
	"trunk_group":     strings.Fields("tg tgn"),
	"end_office":      strings.Fields("eo"),
}

func trunkWords(sides string) (words []string) {
	for side := range strings.FieldsSeq(sides) {
		for trunk := range strings.FieldsSeq("trunk trunkgroup trk tg tgrp group peer") {
			words = append(words, side+trunk, trunk+side)
		}
	}
	return words
}

// madeOf reports whether folded text is some form of each of the words, in any order, with nothing else but fillers.
func madeOf(folded string, words []string) bool {
	if folded == "" {
		return len(words) == 0
	}
	for size := len(folded); size > 0; size-- {
		part, rest := folded[:size], folded[size:]
		if slices.Contains(fillers, part) && madeOf(rest, words) {
			return true
		}
		for i, word := range words {
			if standsFor(part, word) && madeOf(rest, slices.Concat(words[:i], words[i+1:])) {
				return true
			}
		}
	}
	return false
}

func standsFor(part, word string) bool {
	// "call" starts too many headings to be short for calling or called.
	short := len(part) >= 3 && strings.HasPrefix(word, part) && part != "cal" && part != "call" && !strings.Contains(word, "_")
	return part == word || part == word+"s" || short || slices.Contains(otherWords[word], part)
}

// OneSlipApart reports whether one letter added, lost, changed or swapped turns a heading into a longish name.
func OneSlipApart(a, b string) bool {
	if len(b) < 6 {
		return false
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
