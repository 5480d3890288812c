package station_test

import (
	"strings"
	"testing"
	"time"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/store"
)

func TestEditingManyRadiosIsAllOrNothing(t *testing.T) {
	s := newStation(t)
	const roster = "Name,Radio ID,Status,Key groups\na,1,,Police\nb,2,,\"Fire,Works\"\nold,1,retired,\ngone,4,lost,\n"
	Must(s.ImportRoster([]byte(roster), false))(t)
	groups := func(name string) []string { return Must(s.Radio(name))(t).Plan.Groups }

	edit := station.SharedEdit{AddGroups: []string{"police"}, RemoveGroups: []string{"fire"}}
	Equal(t, []string{"b"}, Must(s.EditRadios(agreeable, []string{"a", "b"}, edit))(t).Changed)
	Equal(t, []string{"Police"}, groups("a"))
	Equal(t, []string{"Works", "police"}, groups("b"))
	Equal(t, []string{"Fire"}, Must(s.Radio("b"))(t).FormerGroups)
	Equal(t, 1, len(Must(s.Log(station.LogFilter{Radio: "b"}))(t)))

	back := station.SharedEdit{Status: new(store.InService), Holder: new("Depot")}
	for other, want := range map[string]string{"gone": "is lost", "old": "would both have", "nobody": "not found"} {
		_, err := s.EditRadios(agreeable, []string{"b", other}, back)
		ErrorHas(t, err, want)
		Equal(t, "", Must(s.Radio("b"))(t).Holder)
	}
	var notices []string
	listener := station.Officer{Notice: func(notice string) { notices = append(notices, notice) }}
	Must(s.EditRadios(listener, []string{"a"}, station.SharedEdit{Status: new(store.Lost)}))(t)
	Mentions(t, strings.Join(notices, "\n"), `radio "a" is marked lost`, "still in use")
}

func TestAnEditOfManyIsUndoneUnlessOneHasChangedSince(t *testing.T) {
	s := newStation(t)
	Must(s.ImportRoster([]byte("Name,Holder,Key groups\na,Kim,Police\nb,,\n"), false))(t)
	edit := station.SharedEdit{Holder: new("Depot"), Groups: &[]string{"Fire"}, Status: new(store.InRepair)}
	edited := Must(s.EditRadios(agreeable, []string{"a", "b"}, edit))(t)
	OK(t, s.UndoEdit(agreeable, edited))
	a, b := Must(s.Radio("a"))(t), Must(s.Radio("b"))(t)
	Equal(t, []string{"Kim", "Police"}, append([]string{a.Holder}, a.Plan.Groups...))
	Equal(t, []string{""}, append([]string{b.Holder}, b.Plan.Groups...))
	Equal(t, store.InService, b.Status)

	edited = Must(s.EditRadios(agreeable, []string{"a", "b"}, edit))(t)
	Must(s.ReportLoss(agreeable, station.LossReport{Radio: "b"}))(t)
	ErrorHas(t, s.UndoEdit(agreeable, edited), `radio "b": it has changed since`)
	Equal(t, "Depot", Must(s.Radio("a"))(t).Holder)
	Equal(t, store.Lost, Must(s.Radio("b"))(t).Status)
}

func TestALossKeepsItsEarliestDateAndLatestCase(t *testing.T) {
	s := newStation(t)
	Must(s.ImportRoster([]byte("Name,Serial\na,S1\n"), false))(t)
	earlier := time.Date(2020, 3, 1, 0, 0, 0, 0, time.UTC)
	Must(s.ReportLoss(agreeable, station.LossReport{Radio: "a", Since: earlier}))(t)
	Must(s.ReportLoss(agreeable, station.LossReport{Radio: "a", Since: earlier.AddDate(0, 1, 0), Case: "20-17"}))(t)
	jobs := Must(s.Jobs())(t)
	Equal(t, 1, len(jobs))
	Equal(t, "20-17", jobs[0].Case)
	Equal(t, true, jobs[0].Since.Equal(earlier))
}
