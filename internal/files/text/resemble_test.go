package text

import (
	"strings"
	"testing"
)

func TestHeadingsThatResemble(t *testing.T) {
	for _, c := range []struct{ known, like, unlike string }{
		{"answered_at", "answer_time,AnswerTime,answered,ans_ts,Connect Time,time_answered,answerde_at", "answer_rate,seized_at,time"},
		{"calling", "calling_party,Calling Number,caller_id,ANI,from,caling", "called_party,calling_name,call_date,call_type"},
		{"called", "called_number,dialed_digits,DNIS,to", "calling_party,call_date,total"},
		{"toll_free_query", "tollfree_dip,TollFreeQueried,8yy_dip,query_toll_free", "toll_free,lnp_dip"},
		{"lnp_query", "lnp_dip,lrn_dip,LNP queries", "lrn,query"},
		{"ingress", "ingress_trunk,in_tg,Incoming Trunk Group,trunk_in", "egress_trunk,trunk,ingress_codec"},
		{"charge_number", "charge_num,billing_number,ChargeNo", "charge_amount,number"},
		{"cic", "cic_code,carrier_code", "city,carrier_name"},
		{"billing_percent", "billing_pct,Billing %,bill_percent,BP", "billing_address,percent"},
		{"intermediate", "is_intermediate,intermediat", "interstate"},
		{"start", "start_date,from", "state,status"},
		{"id", "id_number", "number,,notes," + strings.Repeat("id", 500)},
	} {
		for heading := range strings.SplitSeq(c.like, ",") {
			if !Resembles(heading, c.known) {
				t.Errorf("%q should resemble %s", heading, c.known)
			}
		}
		for heading := range strings.SplitSeq(c.unlike, ",") {
			if Resembles(heading, c.known) {
				t.Errorf("%q should not resemble %s", heading, c.known)
			}
		}
	}
}
