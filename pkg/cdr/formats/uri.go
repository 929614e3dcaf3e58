package formats

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
)

// A uri is a sip: or tel: address, alone or in a header such as From. A bare number is all user.
type uri struct {
	user, host string
	// params holds those before the @, after it, and after the closing bracket.
	params string
}

var scheme = regexp.MustCompile(`(?i)(?:^|<\s*|\s)(?:sips?|tel):`)

func parseURI(value string) (u uri) {
	if !strings.ContainsAny(value, ":@;<") {
		return uri{user: value}
	}
	// A display name may hold anything, so the address is looked for after it.
	if name, ok := strings.CutPrefix(value, `"`); ok {
		if i := strings.LastIndex(name, `" <`); i >= 0 {
			value = name[i+2:]
		}
	}
	if rest, ok := strings.CutPrefix(value, "sip:"); ok {
		value = rest
	} else if at := scheme.FindStringIndex(value); at != nil {
		value = value[at[1]:]
	} else if _, inside, ok := strings.Cut(value, "<"); ok {
		value = inside
	}
	value, outside, _ := strings.Cut(value, ">")
	value, _, _ = strings.Cut(value, "?")
	user, host, _ := strings.Cut(value, "@")
	user, before, _ := strings.Cut(unescape(user), ";")
	host, after, _ := strings.Cut(host, ";")
	return uri{user: user, host: withoutPort(host), params: before + ";" + after + ";" + outside}
}

// unescape undoes percent-encoding, and leaves alone a plus sign or text that is not encoded.
func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return text.UTF8(plain)
	}
	return s
}

func withoutPort(host string) string {
	if address, _, ok := strings.Cut(host, "]"); ok {
		return strings.TrimPrefix(address, "[")
	}
	if strings.Count(host, ":") == 1 {
		host, _, _ = strings.Cut(host, ":")
	}
	return host
}

func (u uri) param(name string) string {
	for param := range strings.SplitSeq(u.params, ";") {
		if key, value, _ := strings.Cut(param, "="); strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.Trim(value, `" `)
		}
	}
	return ""
}

// national gives a parameter's digits without the +1 that makes it global.
func (u uri) national(name string) string {
	return strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, strings.TrimPrefix(u.param(name), "+1"))
}

// callingURI returns the number in a calling party's address, and fills what the record lacks from
// its parameters. On this side, rn is where the call came from, and so a JIP.
func (s *source) callingURI(value string) string {
	u, r := parseURI(value), &s.record
	if u.params != "" {
		jip := cmp.Or(u.national("rn"), u.national("jip"))
		if len(jip) == 11 {
			jip = strings.TrimPrefix(jip, "1")
		}
		r.JIP = cmp.Or(r.JIP, jip[:min(len(jip), 6)])
		r.OLI = cmp.Or(r.OLI, u.param("isup-oli"), u.param("oli"))
		r.Ingress = cmp.Or(r.Ingress, u.param("tgrp"), u.param("otg"))
	}
	return u.user
}

// calledURI is callingURI for the called party. npdi says that somebody made the portability
// query, not that the company did, so it never leads to a charge.
func (s *source) calledURI(value string) string {
	u, r := parseURI(value), &s.record
	if u.params != "" {
		r.LRN = cmp.Or(r.LRN, u.param("rn"))
		r.CIC = cmp.Or(r.CIC, u.national("cic"))
		r.Egress = cmp.Or(r.Egress, u.param("tgrp"), u.param("dtg"))
	}
	return u.user
}
