package keyfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/internal/table"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

func (r *listReader) readTable(data []byte) error {
	t, err := column.Read(data, column.Request{
		Kinds:   []column.Kind{column.Keys},
		Choices: r.options.Columns,
		Wording: r.options.Wording,
	})
	if t == nil {
		return err
	}
	r.Columns = t.Mapping
	r.Notes = t.Notes
	if err != nil && len(t.Rows) == 0 {
		return err
	}
	r.faults.Add(err)
	if err := t.Require(column.KeyID); err != nil {
		return err
	}
	for _, row := range t.Rows {
		d, err := readRow(row)
		if err != nil {
			d.key.Material.Wipe()
			r.faults.Add(err)
			continue
		}
		r.drafts = append(r.drafts, d)
	}
	return nil
}

func readRow(row column.Row) (draft, error) {
	d := draft{place: fmt.Sprint("row ", row.Number)}
	d.key.Name = cmp.Or(row.Text(column.Name), row.Text(column.Description))
	d.key.Groups = table.SplitList(row.Text(column.Groups))
	var faults limit.Faults
	for _, read := range []func(column.Row) error{
		d.readKeyset, d.readSLN, d.readKeyID, d.readAlgorithm, d.readMaterial, d.readType, checkStatus,
	} {
		faults.Add(read(row))
	}
	return d, faults.Err()
}

func (d *draft) readKeyset(row column.Row) error {
	if cell := row.Text(column.Keyset); cell == "" || strings.EqualFold(cell, "active") {
		return nil
	}
	n, err := row.Int(column.Keyset, 1, 0xFF)
	d.key.Keyset = p25.Keyset(n)
	return err
}

func (d *draft) readSLN(row column.Row) error {
	if row.Text(column.SLN) == "" {
		return nil
	}
	n, err := row.Int(column.SLN, 0, 0xFFFF)
	d.key.SLN = p25.SLN(n)
	d.hasSLN = true
	return err
}

func (d *draft) readKeyID(row column.Row) error {
	n, err := row.Int(column.KeyID, 0, 0xFFFF)
	d.key.KeyID = p25.KeyID(n)
	return err
}

func (d *draft) readAlgorithm(row column.Row) (err error) {
	cell := row.Text(column.Algorithm)
	if cell == "" {
		return nil
	}
	d.key.Algorithm, err = parseAlgorithm(cell, row.Notation(column.Algorithm))
	if err != nil {
		return row.Fault(column.Algorithm, err)
	}
	d.hasAlgorithm = true
	return nil
}

// parseAlgorithm leaves a number to p25's doubt about its base only where nothing says which.
func parseAlgorithm(cell string, notation column.Notation) (p25.Algorithm, error) {
	n, err := table.ParseInt(cell, notation == column.Hex)
	switch {
	case err != nil:
		return p25.ParseAlgorithm(cell)
	case notation != "", strings.HasPrefix(strings.ToLower(cell), "0x"):
		return p25.ParseAlgorithm(fmt.Sprintf("%#x", n))
	}
	return p25.ParseAlgorithm(fmt.Sprint(n))
}

var allDigits = regexp.MustCompile(`^\d+$`)

func (d *draft) readMaterial(row column.Row) (err error) {
	cell := strings.TrimPrefix(row.Text(column.Key), "'")
	digits := 2 * d.key.Algorithm.KeySize()
	switch {
	case row.Notation(column.Key) == column.Decimal:
		err = errors.New("the header says that the key is decimal, and only hex is read; write it in hex")
	case allDigits.MatchString(cell) && len(cell) < digits:
		err = fmt.Errorf("the key has %d of its %d digits and no letters, "+
			"so a spreadsheet may have made a number of it "+
			"and dropped leading zeros; format the column as text, and enter the key again", len(cell), digits)
	default:
		d.key.Material, err = keyloader.ParseHex([]byte(cell))
	}
	if err != nil {
		return row.Fault(column.Key, err)
	}
	return nil
}

func (d *draft) readType(row column.Row) error {
	switch strings.ToLower(row.Text(column.KeyType)) {
	case "", "auto":
	case "tek", "traffic":
		d.hasType = true
	case "kek", "ukek":
		d.hasType = true
		d.key.KEK = true
	default:
		return row.Fault(column.KeyType, errors.New("it must be TEK, KEK, or empty to go by the SLN"))
	}
	return nil
}

// checkStatus keeps a key that its list has struck off from coming in as active.
func checkStatus(row column.Row) error {
	inUse := []string{"", "active", "current", "in use", "in service", "valid", "ok"}
	if slices.Contains(inUse, strings.ToLower(row.Text(column.Status))) {
		return nil
	}
	return row.Fault(column.Status, errors.New("the key is not marked active, and would come in as active; "+
		"remove the row, or have the column ignored"))
}
