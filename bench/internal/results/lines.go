package results

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxLine is the length from which a line cannot be a result, and is skipped.
const maxLine = 16 << 20

// eachLine calls visit with the number and text of every line, which is valid only during the call.
func eachLine(text io.Reader, visit func(number int, line []byte)) error {
	r := bufio.NewReaderSize(text, 1<<16)
	var line []byte
	for number := 1; ; {
		part, err := r.ReadSlice('\n')
		if len(line) < maxLine {
			line = append(line, part...)
		}
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if len(line) < maxLine {
			visit(number, tidy(line))
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		line, number = line[:0], number+1
	}
}

// decoration is what terminals and CI logs add to a line: colours, and a time stamp in front.
var decoration = regexp.MustCompile(`\x1b\[[0-9;]*m|^\d{4}-\d\d-\d\dT[0-9:.]+Z `)

func tidy(line []byte) []byte {
	if !utf8.Valid(line) {
		line, _ = charmap.Windows1252.NewDecoder().Bytes(line) // every byte has a meaning
	}
	line = bytes.TrimPrefix(line, []byte("\ufeff")) // from joining files
	if len(line) > 0 && (line[0] == '2' || bytes.IndexByte(line, 0x1b) >= 0) {
		line = decoration.ReplaceAll(line, nil)
	}
	return bytes.TrimRight(line, " \t\n\x00\x1a")
}

// testEvent is a line of "go test -json". One line of output may be spread over several.
type testEvent struct{ Action, Package, Output string }

func parseEvent(line []byte) (e testEvent, ok bool) {
	ok = bytes.HasPrefix(line, []byte("{")) && json.Unmarshal(line, &e) == nil && e.Action != ""
	return e, ok
}
