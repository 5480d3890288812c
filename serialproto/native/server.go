package native

import (
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"

	"keywright/serialproto/kmm"
	"keywright/serialproto/native/internal/link"
	"keywright/serialproto/p25"
	"keywright/serialproto/port"
)

// Session is a radio's side of one connection. Each method decides for itself
// whether the peer may use it; [Client] documents what they do.
type Session interface {
	// Identity returns the radio's key for TLS, if its state allows TLS.
	Identity() (*Identity, error)
	// Authenticated says whose key the peer has proved to hold.
	Authenticated(peer Fingerprint)
	Close()

	Status() (Status, error)
	ErrorLog() ([]LoggedFault, error)
	ClearErrorLog() error
	SelfTest() ([]TestResult, error)
	Zeroize() error
	ZeroizeFully() error
	Reset() error
	Enroll(seed p25.Secret) error
	KeyMessage(message []byte) ([]byte, error)
	EndFill()
	Prove(Nonce) ([]KeyProof, error)
	ReadPersonality() ([]byte, error)
	WritePersonality(Programming) error
	Login(kind Password, value p25.Secret) error
	SetPassword(kind Password, old, next p25.Secret) error
	Configure(Config) error
	EnterMaintenance() error
	SetOptions([]Option) error
	SetSeed(p25.Secret) error
	EraseSeed() error
	BeginUpdate(manifest []byte) (next int, err error)
	UpdateBlock(block []byte) error
	FinishUpdate() error
}

// AlarmSession is a Session whose radio reports Alarms.
type AlarmSession interface {
	Session
	AcknowledgeAlarms() error
}

// Serve answers one laptop after another until the port fails or is closed.
// Each gets a session from connect, as a stranger.
func Serve(p port.Port, maxBaud port.Baud, connect func() Session) error {
	l := link.Listen(p, maxBaud)
	defer func() { _ = l.Close() }()
	for {
		stream, err := l.Accept()
		if err != nil {
			return err
		}
		session := connect()
		converse(stream, session)
		_ = stream.Close()
		session.Close()
	}
}

func converse(stream *link.Stream, session Session) {
	var conn io.ReadWriter = stream
	for {
		code, in, err := readMessage(conn)
		var out parts
		var identity *Identity
		switch {
		case errors.Is(err, errVersion):
		case err != nil:
			return
		case request(code) == startTLS && conn == stream:
			identity, err = session.Identity()
		default:
			out, err = dispatch(session, request(code), in)
			in.wipe()
		}
		if respond(conn, out, err) != nil {
			return
		}
		if identity != nil {
			secure := tls.Server(stream, identity.tlsConfig())
			if secure.Handshake() != nil {
				return
			}
			session.Authenticated(fingerprint(secure.ConnectionState().PeerCertificates[0]))
			conn = secure
		}
	}
}

func respond(w io.Writer, out parts, err error) error {
	if err == nil {
		return writeMessage(w, uint8(succeeded), out)
	}
	reason := Failed
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		reason = refusal.Reason
	}
	return writeMessage(w, uint8(reason), parts{[]byte(err.Error())})
}

func dispatch(s Session, r request, in parts) (parts, error) {
	secretAt := func(i int) p25.Secret { return p25.NewSecret(in.at(i)) }
	switch r {
	case getStatus:
		return asJSON(s.Status())
	case getErrorLog:
		return asJSON(s.ErrorLog())
	case clearErrorLog:
		return nil, s.ClearErrorLog()
	case runSelfTest:
		return asJSON(s.SelfTest())
	case zeroize:
		return nil, s.Zeroize()
	case zeroizeFully:
		return nil, s.ZeroizeFully()
	case reset:
		return nil, s.Reset()
	case enroll:
		return nil, s.Enroll(secretAt(0))
	case keyMessage:
		return asBytes(s.KeyMessage(in.at(0)))
	case endFill:
		s.EndFill()
		return nil, nil
	case prove:
		return proveKeys(s, in.at(0))
	case readPersonality:
		return asBytes(s.ReadPersonality())
	case writePersonality:
		return withJSON(in.at(1), func(unit Unit) error {
			return s.WritePersonality(Programming{
				Image:       in.at(0),
				Unit:        unit,
				CurrentZone: secretAt(2),
				User:        secretAt(3),
				Zone:        secretAt(4),
			})
		})
	case login:
		return nil, s.Login(Password(in.at(0)), secretAt(1))
	case setPassword:
		return nil, s.SetPassword(Password(in.at(0)), secretAt(1), secretAt(2))
	case configure:
		return withJSON(in.at(0), s.Configure)
	case enterMaintenance:
		return nil, s.EnterMaintenance()
	case setOptions:
		return withJSON(in.at(0), s.SetOptions)
	case setSeed:
		return nil, s.SetSeed(secretAt(0))
	case eraseSeed:
		return nil, s.EraseSeed()
	case beginUpdate:
		return asJSON(s.BeginUpdate(in.at(0)))
	case updateBlock:
		return nil, s.UpdateBlock(in.at(0))
	case finishUpdate:
		return nil, s.FinishUpdate()
	case acknowledgeAlarms:
		if s, ok := s.(AlarmSession); ok {
			return nil, s.AcknowledgeAlarms()
		}
	}
	return nil, Refuse(Unsupported, "unsupported request %d; update the radio's firmware", r)
}

func proveKeys(s Session, nonce []byte) (parts, error) {
	if len(nonce) != len(Nonce{}) {
		return nil, Refuse(Invalid, "a nonce has %d bytes", len(Nonce{}))
	}
	proofs, err := s.Prove(Nonce(nonce))
	var b []byte
	for _, p := range proofs {
		b = append(kmm.AppendKeyInfo(b, p.KeyInfo), p.Proof[:]...)
	}
	return parts{b}, err
}

func asBytes(b []byte, err error) (parts, error) { return parts{b}, err }

func asJSON[T any](v T, err error) (parts, error) {
	if err != nil {
		return nil, err
	}
	return asBytes(json.Marshal(v))
}

func withJSON[T any](b []byte, use func(T) error) (parts, error) {
	var v T
	if err := json.Unmarshal(b, &v); err != nil {
		return nil, Refuse(Invalid, "malformed request: %v", err)
	}
	return nil, use(v)
}
