package native

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"fmt"
	"math/big"
	"time"

	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Fingerprint pins an identity: the SHA-256 of its public key, in hex.
type Fingerprint string

// Identity is the P-256 key by which a radio or a fleet is known.
type Identity struct {
	certificate tls.Certificate
	fingerprint Fingerprint
}

// IdentitySize is the size of an identity's private key.
const IdentitySize = 32

// NewIdentity makes the identity of a private key. About one random key in
// four billion is out of range, and fails.
func NewIdentity(private p25.Secret) (*Identity, error) {
	key, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), private.Reveal())
	if err != nil {
		return nil, fmt.Errorf("identity key: %w", err)
	}
	// The certificate only carries the key. Radios have no calendar, so its
	// dates are never read.
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotBefore: time.Unix(0, 0), NotAfter: time.Unix(0, 0)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, err
	}
	leaf, err := x509.ParseCertificate(der)
	if err != nil {
		return nil, err
	}
	certificate := tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}
	return &Identity{certificate: certificate, fingerprint: fingerprint(leaf)}, nil
}

// Fingerprint is what the other end pins.
func (id *Identity) Fingerprint() Fingerprint { return id.fingerprint }

func fingerprint(certificate *x509.Certificate) Fingerprint {
	sum := sha256.Sum256(certificate.RawSubjectPublicKeyInfo)
	return Fingerprint(hex.EncodeToString(sum[:]))
}

func (id *Identity) tlsConfig() *tls.Config {
	return &tls.Config{
		MinVersion:   tls.VersionTLS13,
		Certificates: []tls.Certificate{id.certificate},
		// There is no authority to check against. TLS still proves that the
		// peer holds its key, and each end compares that with its pin.
		InsecureSkipVerify: true,
		ClientAuth:         tls.RequireAnyClientCert,
		// Radios of release 0.1.0 have only X25519, and approved mode has only P-256.
		// The default post-quantum share would add 2 KiB to each handshake.
		CurvePreferences:            []tls.CurveID{tls.X25519, tls.CurveP256},
		SessionTicketsDisabled:      true,
		DynamicRecordSizingDisabled: true,
	}
}

// Nonce makes a proof of key fresh.
type Nonce [32]byte

// Proof shows that a radio holds a key's very bytes.
type Proof [12]byte

// KeyProof is one line of a proven inventory.
type KeyProof struct {
	p25.KeyInfo
	Proof Proof
}

// Prove computes the proof of a key in its place.
func Prove(key p25.Secret, nonce Nonce, info p25.KeyInfo) Proof {
	h := hmac.New(sha256.New, key.Reveal())
	h.Write(kmm.AppendKeyInfo(append([]byte("keywright proof of key 1\x00"), nonce[:]...), info))
	return Proof(h.Sum(nil))
}
