package radius

import (
	"crypto/hmac"
	"crypto/md5" //nolint:gosec // the protocol has no other
	"slices"

	"layeh.com/radius"
)

const messageAuthenticator = 80

// statusReply answers Status-Server, which is how a proxy asks whether a server that it took for dead is back.
func statusReply(p *radius.Packet) ([]byte, error) {
	// Its authenticator is only random, so this attribute alone shows that the sender has the secret.
	given, signed := p.Lookup(messageAuthenticator)
	if !signed {
		return nil, ErrMalformed
	}
	given = slices.Clone(given)
	for _, a := range p.Attributes {
		if a.Type == messageAuthenticator {
			clear(a.Attribute)
		}
	}
	unsigned, err := p.MarshalBinary()
	if err != nil {
		return nil, ErrMalformed
	}
	mac := hmac.New(md5.New, p.Secret)
	mac.Write(unsigned)
	if !hmac.Equal(given, mac.Sum(nil)) {
		return nil, ErrWrongSecret
	}
	return p.Response(radius.CodeAccountingResponse).Encode()
}
