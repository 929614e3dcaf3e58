package formats

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

func isMetaswitch(head string) bool {
	return strings.HasPrefix(head, "<") && (strings.Contains(head, "metaswitch.com/cfs/billing") || strings.Contains(head, "<CDRs>"))
}

func readMetaswitch(s *source) error {
	var (
		equipment     string
		calls, events int
		footed        bool
	)
	const fix = "copy the file again once the switch has closed it"
	damaged := func(name string) error {
		switch name {
		case "Call":
			calls++
		case "Event":
			events++
			return s.skip()
		case "FileFooter":
			footed = true
		}
		return s.deliver()
	}
	err := s.eachElement([]string{"FileHeader", "Call", "Event", "FileFooter"}, func(name string, e element) error {
		if e == nil {
			return damaged(name)
		}
		switch name {
		case "FileHeader":
			equipment, calls, events, footed = e["EquipmentId"], 0, 0, false // files may have been joined
		case "Event":
			events++
			return s.skip()
		case "Call":
			calls++
			return s.metaswitchCall(equipment, e)
		case "FileFooter":
			footed, s.text = true, "<FileFooter>"
			if lost := e["WriteErroredCDRs"]; text.Digits(lost) && lost != "0" {
				s.warn("WriteErroredCDRs", "the switch could not write "+lost+" records", "look in its alarms")
			}
			if n, err := strconv.Atoi(e["NumCDRs"]); err != nil || n != calls && n != calls+events {
				s.fail("NumCDRs", fmt.Sprintf("the footer counts %s records, but the file has %d", fault.Quote(e["NumCDRs"]), calls), fix)
				return s.deliver()
			}
		}
		return nil
	})
	if err == nil && !footed {
		s.warn("", "has no FileFooter, so its count of records cannot be checked", fix)
	}
	return err
}

func (s *source) metaswitchCall(equipment string, e element) error {
	if err := s.setSwitch(equipment); err != nil {
		return err
	}
	s.text = fmt.Sprintf("<Call seqnum=%q correlator=%q>", e["@seqnum"], e["@correlator"])
	address := func(path string) string {
		if e[path+"@type"] == "e164" && text.Digits(e[path]) {
			return "+" + e[path]
		}
		return e[path]
	}
	group := func(party string) string {
		return cmp.Or(e[party+"/TrunkGroup/TrunkGroupId"], e[party+"/TrunkGroup@trunkname"])
	}
	r := &s.record
	r.CallID = cmp.Or(e["@correlator"], e["@seqnum"])
	r.Calling = cmp.Or(address("OrigParty/CallingPartyAddr"), address("RoutingInfo/CallingPartyOrigAddr"), address("OrigParty/SubscriberAddr"))
	r.Called = cmp.Or(address("RoutingInfo/DestAddr"), address("RoutingInfo/RequestedAddr"))
	s.keepTollFree(address("RoutingInfo/RequestedAddr"))
	r.ChargeNumber, r.OLI = address("OrigParty/ChargeAddr"), e["OrigParty@ani-ii"]
	r.Ingress, r.Egress = group("OrigParty"), group("TermParty")
	if cic := e["CarrierSelectInfo/NetworkId"]; cic != "0" {
		r.CIC = cic
	}
	r.Cause = switchCause(e["ReleaseReason[q850]"], 10)
	t := times{
		seized:   s.unix("IcSeizeTime", cmp.Or(e["IcSeizeTime"], e["OgSeizeTime"]), 3),
		released: s.unix("ReleaseTime", cmp.Or(e["ReleaseTime"], e["DisconnectTime"]), 3),
	}
	if e["@connected"] != "false" {
		t.answered = s.unix("ConnectTime", e["ConnectTime"], 3)
	}
	s.setTimes(t)
	for _, mark := range []string{"testcall", "error", "longcall"} {
		if marked, _ := text.YesNo(e["@"+mark]); marked {
			s.warn("", "a call is marked "+mark+", and is read like any other", "")
		}
	}
	s.overlay(e.at)
	return s.deliver()
}
