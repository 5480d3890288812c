package station_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/fleet"
	"keywright/store"
)

// keyedFleet has radios that each hold two keys, as planned.
func keyedFleet(t *testing.T, size int) *station.Station {
	s := newStation(t)
	generate(t, s, "Patrol", 17, "All")
	generate(t, s, "Fire", 18, "All")
	OK(t, fleet.Add(s.Path(), passphrase, size))
	return s
}

func fleetAfterALoss(t *testing.T) *station.Station {
	s := keyedFleet(t, 200)
	Must(s.EditRadio("new", true, station.RadioEdit{Groups: &[]string{"All"}}))(t)
	Must(s.ReportLoss(agreeable, station.LossReport{Radio: fleet.Name(7), Case: "26-0412"}))(t)
	return s
}

func TestTheAuditorsPDF(t *testing.T) {
	t.Parallel()
	s := fleetAfterALoss(t)
	pages := PDFPages(t, Must(s.Report(station.ComplianceReport, "", "pdf"))(t))
	Mentions(t, pages[0],
		"201 0 199 1 1 199",
		"Compromised keys are, or may be, in the radio 199 Fire, Patrol",
		"Not keyed yet 1",
		"unit-00007 1000007 481C000007 Station 1", "26-0412 2 keys compromised; job loss-1 is open",
		"replace 0 of 200")
	Equal(t, true, strings.HasPrefix(pages[1], "Radios"))
	rest := strings.Join(pages[1:], " ")
	for i := range 200 {
		result := "compromised"
		if i == 7 {
			result = "lost"
		}
		Mentions(t, rest, fmt.Sprintf("%s %d 481C%06d Station %d %s", fleet.Name(i), fleet.RSI(i), i, 1+i/40, result))
	}
	patrol := Must(s.Keys())(t)[0]
	Mentions(t, rest, fmt.Sprintf("Patrol 17 %d (0x%04X)", patrol.KeyID, uint16(patrol.KeyID)), "SLN/CKR", "Legend")
	Mentions(t, pages[len(pages)-1], "Reviewed by")
	Mentions(t, rest, "The lists in full")
	if len(pages) > 12 {
		t.Errorf("it has %d pages", len(pages))
	}
}

func TestEveryReportOnARadioSaysCompromised(t *testing.T) {
	t.Parallel()
	s := fleetAfterALoss(t)
	for _, kind := range []station.ReportKind{station.InventoryReport, station.HandReceipt} {
		csv := string(Must(s.Report(kind, fleet.Name(1), "csv"))(t))
		Mentions(t, csv, "2 keys compromised", ",compromised,", "Radio ID,1000001", "SLN/CKR")
	}
	var report struct {
		Facts map[string]string
		Rows  []struct {
			Radio, Serial, Differences string
			Compromised                int
		}
	}
	OK(t, json.Unmarshal(Must(s.Report(station.ComplianceReport, "", "json"))(t), &report))
	Equal(t, "201 200 unit-00007", report.Facts["radios"]+" "+report.Facts["differing"]+" "+report.Facts["lost"])
	Equal(t, 201, len(report.Rows))
	Equal(t, 2, report.Rows[1].Compromised)
	Mentions(t, report.Rows[1].Differences, "compromised Patrol", "missing Patrol gen 2")
}

func TestWorkOnTheWholeFleetShowsProgressAndStops(t *testing.T) {
	t.Parallel()
	const size = 600
	s := keyedFleet(t, size)
	Must(s.Rotate(agreeable, station.Selection{Names: []string{"Fire"}}, 0))(t)
	before := Must(s.VerifyLog(""))(t)
	var out bytes.Buffer
	for name, work := range map[string]func(*station.Station) error{
		"summary":  func(s *station.Station) error { return errorOf(s.SummarizeFleet(nil)) },
		"jobs":     func(s *station.Station) error { return errorOf(s.Jobs()) },
		"rollouts": func(s *station.Station) error { return errorOf(s.Rollouts()) },
		"rotation": func(s *station.Station) error { return errorOf(s.Rotate(agreeable, everything.Selection, 0)) },
		"loss":     func(s *station.Station) error { return errorOf(s.ReportLost(agreeable, fleet.Name(1), false)) },
		"report":   func(s *station.Station) error { return s.WriteReport(&out, station.ComplianceReport, "", "csv") },
	} {
		running, stop := context.WithCancel(ctx)
		var last station.Progress
		err := work(s.Watching(running, station.Officer{Progress: func(p station.Progress) {
			if last = p; p.Done > 0 {
				stop()
			}
		}}))
		stop()
		if !errors.Is(err, context.Canceled) || last.Total != size || last.Done >= size/2 {
			t.Errorf("%s: got %v, after %+v", name, err, last)
		}
	}
	Equal(t, 0, out.Len())
	Equal(t, before, Must(s.VerifyLog(""))(t))
	Equal(t, store.InService, Must(s.Radio(fleet.Name(1)))(t).Status)
}

func errorOf[T any](_ T, err error) error { return err }

func TestAPrintedReportCountsRadiosAsPeopleDo(t *testing.T) {
	s := newStation(t)
	Must(s.ImportRoster([]byte("Name,Serial\nCar 10,S1\nCar 9,S2\n"), false))(t)
	page := PDFPages(t, Must(s.Report(station.ComplianceReport, "", "pdf"))(t))[1]
	_, after, _ := strings.Cut(page, "Car 9")
	Mentions(t, after, "Car 10")
}
