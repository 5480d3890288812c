package store

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "keywright/internal/testkit"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func namesLike(v *Vault, clues Clues) (names []string, err error) {
	err = v.View(func(tx *Tx) error {
		radios, err := tx.RadiosLike(clues)
		for _, radio := range radios {
			names = append(names, radio.Name)
		}
		return err
	})
	return names, err
}

func save(t *testing.T, v *Vault, radio Radio) {
	OK(t, v.Update(func(tx *Tx) error { return tx.SaveRadio(&radio) }))
}

// Exactly those that fit also shows that the index held: without it, all are listed.
func TestRadiosLikeFindsExactlyThoseThatFit(t *testing.T) {
	v := reopen(t, filled(t))
	random := rand.New(rand.NewPCG(3, 4))
	number := func() p25.RSI { return p25.RSI(random.IntN(12)) }
	change := func(tx *Tx) error {
		radio, _ := tx.Radio(fmt.Sprint("n", random.IntN(8)))
		if radio.Ref != 0 && random.IntN(4) == 0 {
			return tx.RemoveRadio(radio.Ref)
		}
		radio.Name = fmt.Sprint("N", random.IntN(8))
		radio.Serial = native.Serial(fmt.Sprint("n", 4+random.IntN(20)))
		radio.RSI = number()
		radio.ID = p25.UnitID(number())
		radio.FormerRSIs = []p25.RSI{number()}[:random.IntN(2)]
		return tx.SaveRadio(&radio)
	}
	for range 60 {
		// A name that is taken undoes both changes.
		_ = v.Update(func(tx *Tx) error { return errors.Join(change(tx), change(tx)) })
		text, rsi := fmt.Sprint("N", random.IntN(8)), 2+number()
		var want []string
		OK(t, v.View(func(tx *Tx) error {
			isAnyNumbered := false
			for _, r := range Must(tx.Radios())(t) {
				hasText := strings.EqualFold(r.Name, text) || strings.EqualFold(string(r.Serial), text)
				if hasText || r.RSI == rsi || p25.RSI(r.ID) == rsi || slices.Contains(r.FormerRSIs, rsi) {
					want = append(want, r.Name)
				}
				isAnyNumbered = isAnyNumbered || r.RSI > 1 || r.ID != 0 || len(r.FormerRSIs) > 0
			}
			Equal(t, isAnyNumbered, Must(tx.HasNumberedRadio())(t))
			return nil
		}))
		Equal(t, want, Must(namesLike(v, Clues{Text: text, RSIs: []p25.RSI{rsi}}))(t))
	}
}

// lostRadio makes a vault whose radio "r" is lost, and a copy from before that was so.
func lostRadio(t *testing.T) (v *Vault, edit func(query string)) {
	path := filled(t)
	v = reopen(t, path)
	save(t, v, Radio{Name: "other"})
	OK(t, v.Backup(path+".old"))
	save(t, v, Radio{Ref: 1, Name: "r", RSI: 7, Status: Lost})
	return v, func(query string) { Must(outside(t, path).Exec(`ATTACH ? AS old; `+query, path+".old"))(t) }
}

var ofTheLostRadio = Clues{RSIs: []p25.RSI{7}}

func TestALostRadioCannotBeHiddenFromTheIndex(t *testing.T) {
	const putBack = `REPLACE INTO radios SELECT * FROM old.radios; `
	for _, query := range []string{
		putBack,
		putBack + `DELETE FROM radio_index; INSERT INTO radio_index SELECT * FROM old.radio_index`,
		putBack + fmt.Sprint(`DELETE FROM radio_index WHERE id != `, indexRootID),
		putBack + `DROP TABLE radio_index`,
		`DELETE FROM radios WHERE id = 1`,
	} {
		v, edit := lostRadio(t)
		edit(query)
		for _, later := range []Radio{{Ref: 2, Name: "other", Holder: "x"}, {Ref: 1, Name: "r"}, {Name: "new"}} {
			if _, err := namesLike(v, ofTheLostRadio); !errors.Is(err, ErrTampered) {
				t.Errorf("after %s: got %v", query, err)
			}
			save(t, v, later) // writing must not heal it
		}
	}
	v, edit := lostRadio(t)
	edit(`UPDATE radios SET body = replace(body, 'lost', 'in-service')`)
	_, err := namesLike(v, ofTheLostRadio)
	ErrorHas(t, err, `the record of radio "r" does not verify`)
}

func TestAPassOverTheFleetMarksDamagedRows(t *testing.T) {
	pass := func(query string) (marked []Radio, err error) {
		v, edit := lostRadio(t)
		edit(query)
		err = v.View(func(tx *Tx) error {
			return tx.EachRadioWithHoldings(func(radio Radio, _ []Holding) error {
				if radio.Damaged {
					marked = append(marked, radio)
				}
				return nil
			})
		})
		return marked, err
	}
	other := Radio{Ref: 2, Name: "other", Status: InService, Damaged: true}
	for query, want := range map[string]Radio{
		`UPDATE radios SET body = replace(body, 'lost', 'in-service') WHERE id = 1`: {
			Ref: 1, Name: "r", Status: Lost, Damaged: true,
		},
		`UPDATE holdings SET body = zeroblob(21) WHERE id = 2`: other,
		`DELETE FROM holdings WHERE id = 2`:                    other,
	} {
		Equal(t, []Radio{want}, Must(pass(query))(t))
	}
	_, err := pass(`REPLACE INTO radios SELECT * FROM old.radios`)
	ErrorHas(t, err, "put back to an older state")
}

func TestADamagedIndexLosesNothingAndIsRebuilt(t *testing.T) {
	for _, query := range []string{
		`DROP TABLE radio_index`,
		`REPLACE INTO radio_index SELECT * FROM old.radio_index`,
		fmt.Sprint(`UPDATE radio_index SET body = x'00' WHERE id != `, indexRootID),
	} {
		v, edit := lostRadio(t)
		edit(query)
		Equal(t, true, slices.Contains(Must(namesLike(v, ofTheLostRadio))(t), "r"))
		save(t, v, Radio{Ref: 2, Name: "other", Holder: "x"})
		Equal(t, []string{"r"}, Must(namesLike(v, ofTheLostRadio))(t))
	}
}
