package report

import "slices"

// This file has the sheet of each section. A column is named as the same figure is in JSON.

var (
	marginalNames = []string{"mean", "sd", "q025", "median", "q975"}
	errorNames    = []string{"q025", "median", "q975"}
)

func (m Marginal) cells() []Cell { return numberCells(m.Mean, m.SD, m.Q025, m.Median, m.Q975) }

func (e QuantileErrors) cells() []Cell { return numberCells(e.Q025, e.Median, e.Q975) }

// distinctRisks leaves out a level that was asked for twice, which would repeat a column.
func distinctRisks(risks []Risk) (distinct []Risk) {
	for _, r := range risks {
		if !slices.ContainsFunc(distinct, func(other Risk) bool { return other.Level == r.Level }) {
			distinct = append(distinct, r)
		}
	}
	return distinct
}

// Sheet has a row for every horizon.
func (f Forecast) Sheet() Sheet {
	var riskNames, riskErrorNames, modelNames []string
	for _, r := range distinctRisks(f.Horizons[0].Risks) {
		level := levelName(r.Level)
		riskNames = append(riskNames, "var_"+level, "es_"+level)
		riskErrorNames = append(riskErrorNames, "var_error_"+level, "es_error_"+level)
		modelNames = append(modelNames, "model_var_"+level, "model_es_"+level)
	}
	s := Sheet{Header: slices.Concat(
		[]string{"after", "period", "days"}, prefixed("volatility", marginalNames...), prefixed("log_return", marginalNames...), riskNames,
		prefixed("volatility_error", errorNames...), prefixed("log_return_error", errorNames...), riskErrorNames, modelNames, []string{"side"},
	)}
	for _, h := range f.Horizons {
		var risks, riskErrors, own []Cell
		for _, r := range distinctRisks(h.Risks) {
			risks = append(risks, numberCells(r.ValueAtRisk, r.Shortfall)...)
			riskErrors = append(riskErrors, numberCells(r.Error, r.ShortfallError)...)
			own = append(own, numberCells(r.ModelValueAtRisk, r.ModelShortfall)...)
		}
		s.Add(textCells(f.After, string(f.Period)), []Cell{countCell(h.Days)}, h.Volatility.cells(), h.Return.cells(), risks,
			h.VolatilityError.cells(), h.ReturnError.cells(), riskErrors, own, textCells(string(f.Side)))
	}
	return s
}

// Sheet has a row for each free parameter.
func (p Posterior) Sheet() Sheet {
	sheet := Sheet{Header: []string{
		"parameter", "mean", "sd", "q05", "median", "q95", "ess_bulk", "ess_tail", "rhat", "mcse_mean", "mcse_median", "mcse_sd", "mcse_q05", "mcse_q95",
	}}
	for _, s := range p.summaries {
		sheet.Add(textCells(s.Name), numberCells(
			s.Mean, s.SD, s.Q05, s.Median, s.Q95, s.ESSBulk, s.ESSTail, s.RHat, s.MCSEMean, s.MCSEMedian, s.MCSESD, s.MCSEQ05, s.MCSEQ95,
		))
	}
	return sheet
}

// Sheet has a row for each free parameter and for the volatility, on the last day.
func (l Learning) Sheet() Sheet {
	s := Sheet{Header: slices.Concat([]string{"parameter"}, marginalNames)}
	for _, name := range l.run.Prior.Names() {
		s.Add(textCells(name), l.Parameters[name].cells())
	}
	s.Add(textCells("volatility"), l.Volatility.cells())
	return s
}

// Sheet has a row for each free parameter.
func (f Fit) Sheet() Sheet {
	s := Sheet{Header: []string{"parameter", "estimate", "se", "se_opg", "status"}}
	for _, e := range f.estimates {
		s.Add(textCells(e.Name), numberCells(e.Value, e.SE, e.OuterSE), textCells(string(e.Status)))
	}
	return s
}

// Sheet has a row for each run, best first.
func (m Models) Sheet() Sheet {
	s := Sheet{Header: []string{
		"run", "model", "method", "log_evidence", "log_evidence_error", "log_bayes_factor", "log_bayes_factor_error", "probability",
		"late_log_evidence", "late_log_evidence_error", "late_log_bayes_factor",
	}}
	for _, r := range m.Runs {
		s.Add(textCells(r.Run, r.Model+r.Terms.String(), r.Method),
			numberCells(r.LogEvidence, r.LogEvidenceError, r.LogBayesFactor, r.LogBayesFactorError), numberCells(r.Probability),
			numberCells(r.LateLogEvidence, r.LateLogEvidenceError, r.LateLogBayesFactor))
	}
	return s
}

// Sheet has a row for each run and parameter, the reference run first.
func (m Methods) Sheet() Sheet {
	s := Sheet{Header: []string{"run", "method", "parameter", "mean", "sd", "distance_sd", "log_evidence", "cpu_seconds"}}
	for _, r := range m.Runs {
		for _, name := range m.names {
			e := r.Parameters[name]
			s.Add(textCells(r.Run, r.Method, name), numberCells(e.Mean, e.SD, e.Distance, r.LogEvidence), numberCells(r.CPUSeconds))
		}
	}
	return s
}

// Sheet has a row for each set of parameters, counted from 1.
func (r Likelihoods) Sheet() Sheet {
	s := Sheet{Header: []string{"set", "loglik"}}
	if r.Loglik != nil {
		s.Add([]Cell{countCell(1)}, numberCells(*r.Loglik))
	}
	for i, value := range r.Logliks {
		s.Add([]Cell{countCell(i + 1)}, numberCells(value))
	}
	return s
}
