package runstore

import (
	"encoding/binary"
	"errors"
	"hash/crc64"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
)

// Format 2 stored a long position's figures in risks.bin, without feedback. They were reported, so they stay as they are,
// and the file is only read. It has one record a day, little-endian: the log density, the transform and each level's value at
// risk and shortfall as float64s, and then their [checksum]. A rough record has every bit of that inverted.
const risksFile = "risks.bin"

// keptRisks are one day's record.
type keptRisks struct {
	logDensity, transform float64
	risks                 []forecast.Risk
	isRough               bool
}

// readKeptRisks gives each day its record, unless the day has been learnt again since.
func (r *Run) readKeptRisks() error {
	records, err := os.ReadFile(filepath.Join(r.Dir, risksFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return r.damaged(risksFile, err)
	}
	levels := limits.DailyRiskLevels()
	figuresSize := 8 * (2 + 2*len(levels))
	for t := range min(len(r.Days), len(records)/(figuresSize+crc64.Size)) {
		record := records[t*(figuresSize+crc64.Size):]
		number := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(record[8*i:])) }
		stored, wanted := binary.LittleEndian.Uint64(record[figuresSize:]), checksum(record[:figuresSize], r.Days[t])
		kept := &keptRisks{logDensity: number(0), transform: number(1), isRough: stored == ^wanted}
		for k, level := range levels {
			valueAtRisk, shortfall := number(2+2*k), number(3+2*k)
			kept.risks = append(kept.risks, forecast.Risk{
				Level: level, ValueAtRisk: valueAtRisk, Shortfall: shortfall, ModelValueAtRisk: valueAtRisk, ModelShortfall: shortfall,
			})
		}
		if f := &r.forecasts[t]; !f.isExact() && (stored == wanted || kept.isRough) && !math.IsNaN(number(2)) {
			f.kept = kept
		}
	}
	return nil
}
