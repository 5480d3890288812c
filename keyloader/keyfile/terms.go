package keyfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/keyloader"
)

// Terms are what a list says of a key, beside the key itself. Either may be empty.
type Terms struct {
	// Expires is the start of the day on which the key's crypto period ends.
	Expires time.Time
	// Issuer is the agency that issued the key.
	Issuer string
}

func (d *draft) readIssuer(row column.Row) error {
	d.terms.Issuer = row.Text(column.Issuer)
	switch issuer := d.terms.Issuer; {
	case issuer == "":
	case text.HoldsKey(issuer):
		return row.Fault(column.Issuer, errors.New("it looks like a key; check the order of the fields"))
	default:
		if err := text.CheckName(issuer, keyloader.MaxNameLength); err != nil {
			return row.Fault(column.Issuer, err)
		}
	}
	return nil
}

var (
	timeOfDay   = regexp.MustCompile(`(?i)[ T]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?$`)
	numericDate = regexp.MustCompile(`^(\d{1,2})([/.-])(\d{1,2})[/.-](\d{4}|\d\d)$`)
	// plainDates are the layouts that can be read in only one way.
	plainDates = []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2 Jan 2006", "2 January 2006", "2-Jan-2006", "2-Jan-06",
		"02Jan2006", "Jan 2, 2006", "January 2, 2006", "Jan 2 2006", "January 2 2006", "Monday, January 2, 2006",
	}

	errNotDate = errors.New("it is not a date; write it as 2027-03-31")
)

// dateOrder finds whether a table's dates have the month or the day first, from those that can be read in only one way.
// It is empty if none says, or if they disagree.
func dateOrder(t *column.Table) (order column.Notation) {
	for _, row := range t.Rows {
		if stated := row.Notation(column.Expires); stated != "" {
			return stated
		}
		cell := row.Text(column.Expires)
		_, asMonthErr := parseDate(cell, column.MonthFirst)
		_, asDayErr := parseDate(cell, column.DayFirst)
		if (asMonthErr == nil) == (asDayErr == nil) {
			continue
		}
		found := column.MonthFirst
		if asDayErr == nil {
			found = column.DayFirst
		}
		if order != "" && order != found {
			return ""
		}
		order = found
	}
	return order
}

// parseDate gives the zero time for a key that never expires.
func parseDate(cell string, order column.Notation) (time.Time, error) {
	if slices.Contains([]string{"", "never", "no expiry", "no expiration", "indefinite"}, strings.ToLower(cell)) {
		return time.Time{}, nil
	}
	cell = timeOfDay.ReplaceAllString(cell, "")
	if parts := numericDate.FindStringSubmatch(cell); parts != nil {
		return parseNumericDate(parts[1], parts[3], parts[4], order)
	}
	for _, layout := range plainDates {
		if day, err := time.ParseInLocation(layout, cell, time.Local); err == nil {
			return day, nil
		}
	}
	return time.Time{}, errNotDate
}

func parseNumericDate(first, second, year string, order column.Notation) (time.Time, error) {
	if len(year) == 2 {
		year = "20" + year
	}
	monthFirst, monthErr := time.ParseInLocation("1/2/2006", first+"/"+second+"/"+year, time.Local)
	dayFirst, dayErr := time.ParseInLocation("2/1/2006", first+"/"+second+"/"+year, time.Local)
	switch {
	case monthErr == nil && (order == column.MonthFirst || monthFirst.Equal(dayFirst)):
		return monthFirst, nil
	case dayErr == nil && order == column.DayFirst:
		return dayFirst, nil
	case order == "" && (monthErr == nil || dayErr == nil):
		return time.Time{}, fmt.Errorf("the column's dates could have the month or the day first (meanings: %s, %s); %w",
			column.Expires.In(column.MonthFirst), column.Expires.In(column.DayFirst), remedy.DecideColumn)
	}
	return time.Time{}, errNotDate
}

func (d *draft) readExpiry(row column.Row, order column.Notation) (err error) {
	d.terms.Expires, err = parseDate(row.Text(column.Expires), order)
	if err != nil {
		return row.Fault(column.Expires, err)
	}
	return nil
}

var (
	checkValuePadding = strings.NewReplacer("0X", "", " ", "", ":", "", "-", "", "'", "")
	isCheckValue      = regexp.MustCompile(`^[0-9A-F]{4,32}$`).MatchString
)

// checkValueDigits is the length of the check values that Keywright makes.
const checkValueDigits = 6

func (d *draft) readCheckValue(row column.Row) error {
	cell := row.Text(column.CheckValue)
	if err := table.CheckNotRounded(cell); err != nil {
		return row.Fault(column.CheckValue, err)
	}
	d.checkValue = checkValuePadding.Replace(strings.ToUpper(cell))
	d.checkPlace = row.PlaceOf(column.CheckValue)
	if _, err := strconv.Atoi(d.checkValue); cell != "" && err != nil && !isCheckValue(d.checkValue) {
		return row.Fault(column.CheckValue, errors.New("it is not a check value, which has six hex digits"))
	}
	return nil
}

// compareCheckValue reports a key that does not have the check value that its list gives.
func (r *listReader) compareCheckValue(d draft) {
	own := string(d.key.CheckValue())
	switch {
	case d.checkValue == "", d.key.Material.Len() != d.key.Algorithm.KeySize():
	case own == "":
		r.note(d.place, remark.NotRead, "a key for %v has no check value, so the list's was not compared", d.key.Algorithm)
	case !isSameCheckValue(own, d.checkValue):
		r.faults.Add(d.checkPlace.Faultf(remark.Conflict, "the check value differs from the key's, which is %s, "+
			"so one of them is mistyped; compare both with their source, or have the column ignored "+
			"if it is made in another way", own))
	}
}

// isSameCheckValue allows for a loader that shows two bytes or more than three, and for
// a spreadsheet that made a number of six digits and dropped its leading zeros.
func isSameCheckValue(own, listed string) bool {
	const shortest = 4
	shared := min(len(listed), checkValueDigits)
	_, notNumber := strconv.Atoi(own)
	return shared >= shortest && own[:shared] == listed[:shared] ||
		notNumber == nil && strings.TrimLeft(own, "0") == listed
}
