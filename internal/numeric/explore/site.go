package explore

import "github.com/jumpvol/jumpvol/internal/numeric/optimum"

// SiteAt describes a peak by its curvature alone, without the ridges that may leave it.
func (s Space) SiteAt(peak optimum.Peak) (Site, error) {
	covariance, err := s.inverseCurvature(peak)
	if err != nil {
		return Site{}, err
	}
	return newSite(peak, covariance), nil
}
