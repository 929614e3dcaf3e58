package formats

import (
	"regexp"
	"strings"
)

var (
	cdrTag      = regexp.MustCompile(`<cdr[\s>]`)
	callflowTag = regexp.MustCompile(`<callflow[\s>]`)
)

func isFreeSWITCHXML(head string) bool {
	return strings.HasPrefix(head, "<") && strings.Contains(head, "<variables") && cdrTag.MatchString(head)
}

// readFreeSWITCHXML reads what mod_xml_cdr writes or posts: the fields of mod_json_cdr, for one leg or several.
func readFreeSWITCHXML(s *source) error {
	if isFreeSWITCHPost(s.lines.Peek(256)) {
		return readFreeSWITCHJSON(s)
	}
	return s.freeSWITCHElements()
}

func (s *source) freeSWITCHElements() error {
	s.next.Format = "freeswitch-xml"
	return s.eachElement([]string{"cdr"}, func(_ string, e element) error {
		if e == nil {
			return s.deliver()
		}
		// The newest step of the call flow comes first, and so it is the one that e holds.
		var oldest element
		if steps := callflowTag.FindAllStringIndex(s.text, -1); steps != nil {
			oldest, _, _ = parseElement(s.text[steps[len(steps)-1][0]:], s.opts.MaxLine) // it has just been parsed as part of e
		}
		const (
			originator = "caller_profile/originator/originator_caller_profile/"
			originatee = "callflow/caller_profile/originatee/originatee_caller_profile/"
		)
		return s.freeSWITCHLeg(&channelLog{
			switchName:   e["@switchname"],
			direction:    e["channel_data/direction"],
			originated:   oldest[originator+"uuid"] != "",
			variable:     func(name string) string { return unescape(e["variables/"+name]) },
			profile:      func(name string) string { return oldest["caller_profile/"+name] },
			originator:   func(name string) string { return oldest[originator+name] },
			bridgedParty: func(name string) string { return e[originatee+name] },
		})
	})
}
