package auth

import (
	"context"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/authkey"
	"keywright/app/station/internal/visit"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// authVisit is a visit to a radio's authentication port, and the records as
// they were at its start.
type authVisit struct {
	*visit.AuthVisit
	fleet authkey.Fleet
}

func visitingAuth[T any](ctx context.Context, env base.Env, t visit.Target, work func(authVisit) (T, error),
) (T, error) {
	var none T
	v, err := visit.DialAuth(ctx, t, env.Book)
	if err != nil {
		return none, err
	}
	defer v.Close(ctx)
	fleet, err := records.View(env.Book, records.AuthFleet)
	if err != nil {
		return none, err
	}
	return work(authVisit{AuthVisit: v, fleet: fleet})
}

func (v authVisit) identify(ctx context.Context, shown authkey.Shown) error {
	match, err := v.fleet.Recognize(v.Target.Radio, shown)
	if err != nil {
		return err
	}
	return v.Trust(ctx, match)
}

// editHistory reads some SUIDs' keys afresh, and saves what a rule makes of them.
func editHistory(r *records.Record, suids []p25.SUID, edit func(authkey.History) authkey.History) error {
	keys, err := r.Tx.AuthKeys()
	if err != nil {
		return err
	}
	history := authkey.Fleet{Keys: keys}.History(r.Ref, suids...)
	return records.SaveAuthKeys(r.Tx, edit(history))
}

// SUIDStatus is what a radio told of one of its SUIDs, beside the vault's record.
type SUIDStatus struct {
	kmm.SUIDItem
	// Radio is empty for a radio that was not recognised.
	Radio string `json:"radio"`
	// These two are empty where the vault has no key for the SUID.
	CheckValue keyloader.CheckValue `json:"check_value"`
	State      store.AuthState      `json:"state"`
}

// ListSUIDs lists an attached radio's SUIDs or, unless it is 0, just one.
// Where the radio's record is beyond doubt, that learns of any key that is gone.
func ListSUIDs(ctx context.Context, env base.Env, t visit.Target, only p25.SUID) ([]SUIDStatus, error) {
	return visitingAuth(ctx, env, t, func(v authVisit) ([]SUIDStatus, error) {
		shown := v.Shown(kmm.ActiveSUID)
		if !shown.Whole {
			message.Tell(v.Target.Officer, message.Unchecked, "the radio does not list all its SUIDs, so it may have others")
		}
		history, err := v.noteListing(ctx, shown)
		if err != nil {
			return nil, err
		}
		if only != 0 && !slices.Contains(shown.SUIDs, only) {
			return nil, fmt.Errorf("%s does not list SUID %v; check the SUID", v.Name(), only)
		}
		statuses := []SUIDStatus{}
		for _, item := range v.Items {
			key := history.Standing(item.SUID)
			status := SUIDStatus{SUIDItem: item, Radio: v.Record.Name, CheckValue: key.CheckValue, State: key.State}
			if only == 0 || item.SUID == only {
				statuses = append(statuses, status)
			}
		}
		return statuses, nil
	})
}

// noteListing asks nothing: a radio in doubt is listed, and nothing is recorded.
func (v authVisit) noteListing(ctx context.Context, shown authkey.Shown) (history authkey.History, err error) {
	match, err := v.fleet.Recognize(v.Target.Radio, shown)
	if err != nil && v.Target.Radio != "" {
		return nil, err
	}
	if err != nil {
		match.Doubt = v.Book.Wording.Explain(err)
	}
	if match.Doubt != "" {
		message.Tell(v.Target.Officer, message.Unchecked, "nothing is recorded: %s", match.Doubt)
		return nil, nil
	}
	if err := v.Trust(ctx, match); err != nil {
		return nil, err
	}
	observe := func(h authkey.History) authkey.History {
		history = h.Observed(v.Items, records.Now())
		return history
	}
	err = v.Book.Change("list SUIDs", func(tx *store.Tx, entry *store.Entry) error {
		entry.Radio = v.LogName()
		entry.Detail = describeSUIDs(v.Items)
		return records.Settle(tx, &v.Record, func(r *records.Record) error {
			return editHistory(r, shown.SUIDs, observe)
		})
	})
	return history, err
}

func describeSUIDs(items []kmm.SUIDItem) string {
	var parts []string
	for _, item := range items {
		if item.HasKey {
			parts = append(parts, fmt.Sprintf("%v has a key", item.SUID))
		} else {
			parts = append(parts, fmt.Sprintf("%v has none", item.SUID))
		}
	}
	return text.Some(parts)
}

// AuthErasure says which authentication keys to erase. Its zero value is the active SUID's.
type AuthErasure struct {
	SUID p25.SUID
	All  bool
}

// AuthErased is what a radio acknowledged.
type AuthErased struct {
	Radio string     `json:"radio"`
	SUIDs []p25.SUID `json:"suids"`
	// Erased is the radio's own count.
	Erased int `json:"erased"`
}

// EraseAuthKeys erases authentication keys from an attached radio, whatever its
// status. The vault keeps its copies, and the next load makes new ones.
func EraseAuthKeys(ctx context.Context, env base.Env, t visit.Target, erasure AuthErasure) (AuthErased, error) {
	if erasure.All {
		erasure.SUID = kmm.ActiveSUID
	}
	return visitingAuth(ctx, env, t, func(v authVisit) (AuthErased, error) {
		if err := v.identify(ctx, v.Shown(erasure.SUID)); err != nil {
			return AuthErased{}, err
		}
		suids, what, err := v.scope(erasure)
		if err != nil {
			return AuthErased{}, err
		}
		q := message.Question{Kind: message.Erases, Action: fmt.Sprintf("Erase %s in %s", what, v.Name())}
		q.Items = message.Items(message.CutsOff, "a system that demands authentication will turn it away")
		if err := v.Ask(ctx, q); err != nil {
			return AuthErased{}, err
		}
		count, err := v.erase(ctx, kmm.DeleteAuthKey(erasure), suids, what)
		return AuthErased{Radio: v.Record.Name, SUIDs: suids, Erased: count}, err
	})
}

// scope lists the SUIDs that an erasure reaches, and words it.
func (v authVisit) scope(erasure AuthErasure) (suids []p25.SUID, what string, err error) {
	if !erasure.All {
		item, err := v.Choose(erasure.SUID)
		return []p25.SUID{item.SUID}, fmt.Sprint("the authentication key of SUID ", item.SUID), err
	}
	suids = append([]p25.SUID{}, v.Shown(kmm.ActiveSUID).SUIDs...)
	for _, key := range v.fleet.Keys {
		isOnRecord := key.Radio != 0 && key.Radio == v.Record.Ref && authkey.IsLive(key)
		if isOnRecord && !slices.Contains(suids, key.SUID) {
			suids = append(suids, key.SUID)
		}
	}
	return suids, "all authentication keys", nil
}

func (v authVisit) erase(ctx context.Context, request kmm.DeleteAuthKey, suids []p25.SUID, what string) (int, error) {
	var before authkey.History
	doubt := func(r *records.Record, _ *visit.Operation) error {
		return editHistory(r, suids, func(h authkey.History) authkey.History {
			before = h
			return h.Erasing(records.Now())
		})
	}
	op, err := v.Begin(visit.Intent{Action: "erase authentication keys", Detail: what, Prepare: doubt})
	if err != nil {
		return 0, err
	}
	reply, err := v.Session.Delete(ctx, request)
	if err == nil && !request.All && reply.SUID != suids[0] {
		err = fmt.Errorf("the radio answered for SUID %v instead", reply.SUID)
	}
	settle := func(h authkey.History) authkey.History { return h.Erased(records.Now()) }
	switch {
	case visit.Declined(err):
		settle = func(h authkey.History) authkey.History { return h.Undone(before) }
	case err != nil:
		return 0, op.End(fmt.Errorf("%w, so whether it was erased is unknown; erase it again", err), what, nil)
	}
	return reply.Deleted, op.End(err, what, func(r *records.Record) error { return editHistory(r, suids, settle) })
}
