package keyfile_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"keywright/internal/column"
	"keywright/internal/remark"
	. "keywright/internal/testkit"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
)

// faultsOf has each fault's kind, row and column.
func faultsOf(_ keyfile.File, err error) (faults []string) {
	for _, fault := range remark.In(err) {
		faults = append(faults, fmt.Sprintf("%s %d:%d", fault.Kind, fault.Place.Row, fault.Place.Column))
	}
	return faults
}

func readText(text string) (keyfile.File, error) {
	return keyfile.ReadTable([]byte(text), keyfile.Options{})
}

func TestLaterSamples(t *testing.T) {
	sample := func(name string) (keyfile.File, error) { return readText(string(Read(t, "field-2/"+name))) }
	Equal(t, []string{"undecided 3:0"}, faultsOf(sample("heading-compromised.csv")))
	Equal(t, []string{"conflict 3:6"}, faultsOf(sample("check-value.csv")))
	keys := Must(sample("hex-in-header.csv"))(t).Keys
	Equal(t, []p25.KeyID{4097, 4098}, []p25.KeyID{keys[0].KeyID, keys[1].KeyID})

	skip := column.Decisions{Rows: []column.Reply{{About: "3", Answer: column.SkipSection}}}
	file := Must(keyfile.ReadList(Read(t, "field-2/heading-compromised.csv"), keyfile.ListOptions{Decisions: skip}))(t)
	Equal(t, []string{"Patrol 0/1 11 AES-256 60258EF344 []"}, summary(file))
}

func TestACheckValueIsCompared(t *testing.T) {
	// The first is NIST's known answer for the DES key 0123456789ABCDEF and a zero block.
	for listed, want := range map[string][]string{
		"D5D44FF720683D0D": nil, "D5D44F": nil, "d5 d4 4f": nil, "0xD5D4": nil, "": nil, "N/A": nil,
		"D5D44E": {"conflict 2:5"}, "15": {"conflict 2:5"}, "see memo": {"bad-value 2:5"}, "5.44E+05": {"bad-value 2:5"},
	} {
		Equal(t, want, faultsOf(readText("SLN,KID,Algorithm,Key,Check Value\n1,1,DES,0123456789ABCDEF,"+listed)))
	}
}

func TestExpiryAndIssuerAreRead(t *testing.T) {
	read := func(header, dates string) (keyfile.File, error) {
		text := "SLN;KID;Algorithm;Key;Issued by;" + header
		for i, date := range strings.Split(dates, "|") {
			text += fmt.Sprintf("\n%d;%[1]d;DES;%s;State;%s", i+1, des, date)
		}
		return readText(text)
	}
	want := keyfile.Terms{Expires: time.Date(2027, time.March, 1, 0, 0, 0, 0, time.Local), Issuer: "State"}
	for _, dates := range []string{
		"2027-03-01", "2027-03-01T00:00:00Z", "1 Mar 2027", "01-MAR-27", "March 1, 2027",
		"3/1/2027|3/31/2027", "3/1/27 12:00 AM|12/31/27", "01.03.2027|31.03.2027",
	} {
		Equal(t, want, Must(read("Expires", dates))(t).Terms[0])
	}
	Equal(t, want, Must(read("Expiry (DD/MM/YYYY)", "01/03/2027"))(t).Terms[0])
	Equal(t, keyfile.Terms{Issuer: "State"}, Must(read("Valid until", "never"))(t).Terms[0])
	for _, dates := range []string{"3/1/2027", "3/1/2027|3/3/2027", "46447", "soon", "2027-02-30"} {
		Equal(t, []string{"bad-value 2:6"}, faultsOf(read("Expires", dates)))
	}
}
