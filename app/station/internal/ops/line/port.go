package line

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/serialproto/adapter"
	"keywright/serialproto/detect"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/serialproto/port"
	"keywright/serialproto/threewire"
)

// portWorker serves one port of a keying line.
type portWorker struct {
	bench  *benchRun
	target visit.Target
	// served is the radio that has had its turn, and is zero with none attached.
	served servedRadio
	// restart is set while a radio that fell silent may come back.
	restart *restart
	// isCut is set where the turn was cut short, and is to be resumed.
	isCut bool
	// resumes counts the turns in a row that its link has cut short.
	resumes int
	// trouble is the last that the officer was told of the port.
	trouble string
}

// servedRadio is what a worker keeps of the radio that has had its turn.
type servedRadio struct {
	fingerprint visit.Fingerprint
	// name is its record's, and needsScan is set while it has none.
	name      string
	needsScan bool
	// turns brings the officer's request for another turn.
	turns chan Turn
	// hasRestarted is set once it has come back from a silence.
	hasRestarted bool
}

func (r servedRadio) isAttached() bool { return r.fingerprint != visit.Fingerprint{} }

// mostResumes keeps a bad cable from holding the line for ever.
const mostResumes = 2

func (w *portWorker) watch(ctx context.Context) {
	quiet := w.target
	quiet.Officer = message.Officer{}
	quiet.Scan = nil
	dial := visit.Dial
	for goOn := true; goOn; goOn = pause(ctx, min(portSearch, w.interval())) {
		conn, err := dial(ctx, quiet, w.bench.env.Sims.Any)
		if err != nil {
			w.detach()
			w.tell(ctx, err)
			continue
		}
		w.tell(ctx, nil)
		if conn.Client != nil {
			dial = visit.Redial
			w.meetOwnRadio(ctx, conn)
		} else {
			w.keepPolling(ctx, conn)
		}
		conn.Close(ctx)
	}
}

func (w *portWorker) interval() time.Duration { return cmp.Or(w.bench.Poll, time.Second) }

// tell says once why a port cannot be used, or with nil that it can. Silence is only an empty cable.
func (w *portWorker) tell(ctx context.Context, err error) {
	if errors.Is(err, detect.ErrNothing) || errors.Is(err, native.ErrNoAnswer) {
		err = nil
	}
	trouble := ""
	if err != nil {
		trouble = w.bench.env.Wording.Explain(err)
	}
	switch {
	case trouble == w.trouble, ctx.Err() != nil:
	case w.bench.Trouble != nil:
		w.toFront(func() { w.bench.Trouble(w.target.Port, err) })
	case err != nil:
		message.Tell(w.target.Officer, message.Warning, "%s", trouble)
	}
	w.trouble = trouble
}

func (w *portWorker) toFront(call func()) {
	w.bench.reporting.Lock()
	defer w.bench.reporting.Unlock()
	call()
}

func (w *portWorker) detach() {
	if !w.served.isAttached() {
		return
	}
	w.awaitScan(false)
	w.served = servedRadio{}
	w.isCut = false
	w.resumes = 0
	if w.bench.Detached != nil {
		w.toFront(func() { w.bench.Detached(w.target.Port) })
	}
}

func (w *portWorker) awaitScan(needsScan bool) {
	if needsScan != w.served.needsScan {
		w.bench.line.scans.wait(needsScan)
	}
	w.served.needsScan = needsScan
}

func (w *portWorker) meetOwnRadio(ctx context.Context, conn *visit.Conn) {
	status, err := conn.Client.Status(ctx)
	seen := visit.Fingerprint{Label: "serial " + string(status.Serial)}
	switch {
	case err != nil:
		w.detach()
	case seen != w.served.fingerprint || w.isCut:
		w.served.fingerprint = seen
		w.serve(ctx, conn, Turn{})
	case len(w.served.turns) > 0:
		w.serve(ctx, conn, <-w.served.turns)
	}
}

// keepPolling holds the port open, since some adapters restart when it opens.
// It returns when the adapter has gone, or ctx ends.
func (w *portWorker) keepPolling(ctx context.Context, conn *visit.Conn) {
	failures := 0
	// isProbe is set for a poll that comes too soon after the last for anyone to have unplugged the radio.
	isProbe := false
	for ctx.Err() == nil {
		seen, err := conn.Poll(ctx)
		isSilent := errors.Is(err, threewire.ErrNoRadio) || errors.Is(err, dli.ErrNoRadio)
		isNews := false
		switch {
		case err == nil:
			failures = 0
			w.tell(ctx, nil)
			isNews = w.meet(ctx, conn, seen)
		case isSilent && isProbe:
			w.suspectRestart(ctx)
		default:
			w.detach()
		}
		conn.EndPoll(ctx)
		isProbe = isNews && !w.isCut
		switch {
		case isProbe:
		case err == nil:
			w.rest(ctx)
		case errors.Is(err, port.ErrUnplugged), errors.Is(err, adapter.ErrDeaf):
			w.tell(ctx, err)
			return
		case errors.Is(err, threewire.ErrNoRadio):
			failures = 0
			w.tell(ctx, nil) // and the wait for an answer was the pause
		case isSilent:
			w.rest(ctx)
		default:
			// One failure is a radio on its way on or off the cable.
			failures++
			if failures > 1 || visit.RefusesSession(err) {
				w.tell(ctx, err)
			}
			w.rest(ctx)
		}
	}
}

// tick is how often a waiting worker looks for a scan.
const tick = 50 * time.Millisecond

// rest leaves the radio alone until the next poll, or until it is scanned or asked for.
func (w *portWorker) rest(ctx context.Context) {
	end := time.Now().Add(w.interval())
	for time.Now().Before(end) && pause(ctx, min(tick, w.interval())) {
		if w.served.needsScan && w.bench.line.scans.isReady() || len(w.served.turns) > 0 {
			return
		}
	}
}

// meet acts on a poll that a radio answered. It reports whether the radio had a turn, or came back from a restart.
func (w *portWorker) meet(ctx context.Context, conn *visit.Conn, seen visit.Fingerprint) (isNews bool) {
	hasReturned := w.resumeAfterRestart(seen)
	last := w.served
	switch {
	case w.isCut:
		w.served.fingerprint = seen
		w.serve(ctx, conn, Turn{})
	case seen != last.fingerprint:
		w.detach()
		w.served.fingerprint = seen
		if last.name != "" && seen.Label != "" && seen.Label == last.fingerprint.Label {
			w.refuseSharedRSI(conn, last.name)
		} else {
			w.serve(ctx, conn, Turn{})
		}
	case len(last.turns) > 0:
		w.serve(ctx, conn, <-last.turns)
	case last.needsScan && w.bench.line.scans.isReady():
		w.serveScanned(ctx, conn)
	default:
		return hasReturned
	}
	return true
}

var errSharedRSI = errors.New("two radios have one RSI")

// refuseSharedRSI reports a radio that has the RSI of the one before it, and other keys.
// Keying it would overwrite the first one's record.
func (w *portWorker) refuseSharedRSI(conn *visit.Conn, first string) {
	rsi := conn.Shown().RSI()
	err := fmt.Errorf("%w: this one lists other keys than %q just did, and both have RSI %d; "+
		"it got no key, so give one of them another RSI", errSharedRSI, first, rsi)
	if !w.bench.DryRun {
		err = errors.Join(err, w.bench.env.Note("meet radio with a shared RSI", first, err.Error()))
	}
	result := w.bench.result(w.target.Port, attempt{err: err})
	result.RSI = rsi
	w.bench.report(result)
}

func (w *portWorker) serveScanned(ctx context.Context, conn *visit.Conn) {
	serial, isMine := w.bench.line.scans.take()
	if isMine {
		w.serve(ctx, conn, Turn{Radio: serial})
	} else if serial != "" {
		message.Tell(w.target.Officer, message.Warning, "more than one radio is waiting for a scan, so %q was not used; "+
			"leave one of them attached, and scan it again", serial)
	}
}

// serve gives a radio its turn.
func (w *portWorker) serve(ctx context.Context, conn *visit.Conn, turn Turn) {
	serial := turn.Radio
	conn.Target.Radio = serial
	// Nobody is there to answer, so only a routine question passes.
	conn.Target.Officer = message.Unattended(w.target.Officer)
	consent := w.bench.line.consent
	if turn.Attended {
		conn.Target.Officer = w.target.Officer
		consent = nil
	}
	var done attempt
	done.visit, done.err = w.start(ctx, conn)
	if done.err == nil && serial != "" && w.bench.line.allows(givesRSI) {
		done.given, done.err = giveRSI(ctx, done.visit)
	}
	if done.err == nil {
		done.sync, done.err = keying.SyncVisit(ctx, done.visit, w.bench.syncOptions(), consent)
	}
	conn.Target.Officer = message.Officer{}

	isUnknown := errors.Is(done.err, visit.ErrUnknown)
	isMisnamed := serial != "" && done.err != nil && done.visit.Record.Ref == 0
	w.awaitScan(isUnknown || isMisnamed)
	if isUnknown && serial == "" && w.bench.line.scans.isReady() {
		w.serveScanned(ctx, conn) // it was scanned as it was plugged in
		return
	}
	if !isUnknown {
		w.bench.line.scans.dropSpare()
	}
	if isUnknown && serial == "" && !w.bench.DryRun {
		done.err = errors.Join(done.err, noteStranger(w.bench.env, done.visit.Shown().RSI()))
	}
	w.remember(ctx, conn, done.err)
	conn.EndPoll(ctx) // the result is the sign to take the radio off
	result := w.bench.result(w.target.Port, done)
	result.Scanned = serial != ""
	result.Scan = serial
	w.served.name = result.Radio
	w.served.hasRestarted = false
	result.Again = w.offerTurn()
	w.bench.report(result)
}

// start identifies the radio. The visit is returned even with an error.
func (w *portWorker) start(ctx context.Context, conn *visit.Conn) (*visit.Visit, error) {
	v, err := visit.Start(ctx, conn, w.bench.env, visit.Options{Role: visit.KeyLoader, Unattended: true})
	if w.bench.Began != nil {
		w.toFront(func() { w.bench.Began(w.target.Port, v.Record.Name) })
	}
	if err == nil {
		err = w.bench.checkScope(v.Record)
	}
	switch {
	case err != nil:
	case keyring.IsBarred(v.Record) && !v.IsCertain():
		err = keying.RefuseGone(v, w.bench.DryRun)
	case v.Basis() == roster.ByUnitID && w.bench.line.allows(byUnitID):
		err = v.Accept()
	}
	return v, err
}

// giveRSI returns 0 for a radio that needs none or takes none, which is keyed all the same.
func giveRSI(ctx context.Context, v *visit.Visit) (p25.RSI, error) {
	isRadio := v.Conn.Client == nil && !v.Conn.Session.Peer().KeyLoader
	if shown := v.Shown(); !isRadio || !shown.Listed || shown.RSI() != 0 || !keyring.IsWorking(v.Record) {
		return 0, nil
	}
	err := keying.GiveRSI(ctx, v)
	if visit.Declined(err) {
		v.Tell(message.Unchecked, "it would not take an RSI, so it must be scanned at each visit: %s",
			v.Env.Wording.Explain(err))
		return 0, nil
	}
	return v.Shown().RSI(), err
}

// remember keeps the radio from being served twice, unless its link cut the
// turn short: then it is resumed as soon as it answers.
func (w *portWorker) remember(ctx context.Context, conn *visit.Conn, failure error) {
	if isLinkLost(failure) {
		w.resumes++
		w.isCut = w.resumes <= mostResumes
		return
	}
	w.isCut = false
	w.resumes = 0
	if conn.Client != nil {
		return
	}
	// Its keys have just changed.
	if seen, err := conn.Fingerprint(ctx); err == nil {
		w.served.fingerprint = seen
	}
}

func isLinkLost(err error) bool {
	for _, cut := range []error{
		kmm.ErrReplyLost, threewire.ErrNoRadio, dli.ErrNoRadio, visit.ErrSwapped,
		native.ErrLost, adapter.ErrDeaf, port.ErrUnplugged,
	} {
		if errors.Is(err, cut) {
			return true
		}
	}
	return false
}
