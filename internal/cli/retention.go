package cli

import (
	"errors"
	"strconv"
	"time"
)

// retention is the value of --audit-retention.
type retention time.Duration

// Minutes are left out, because whoever writes 6m may mean months, and would lose the log.
var retentionUnits = map[byte]time.Duration{'d': 24 * time.Hour, 'h': time.Hour, 's': time.Second}

func (r *retention) Set(text string) error {
	const century = 100 * 366 * 24 * time.Hour
	if text == "0" {
		*r = 0
		return nil
	}
	if text != "" {
		unit := retentionUnits[text[len(text)-1]]
		if count, err := strconv.ParseUint(text[:len(text)-1], 10, 63); err == nil && unit != 0 && time.Duration(count) <= century/unit {
			*r = retention(time.Duration(count) * unit)
			return nil
		}
	}
	return errors.New("give a whole number of days, hours or seconds, such as 365d, or 0 to keep events for ever")
}

func (r *retention) String() string {
	if *r == 0 {
		return "0"
	}
	return strconv.FormatInt(int64(time.Duration(*r)/time.Second), 10) + "s"
}

func (*retention) Type() string { return "time" }
