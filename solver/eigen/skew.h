/* Waves in channels that are coupled between values and slopes, as by spin-orbit coupling or a beam's shear.
 */
#ifndef KW_EIGEN_SKEW_H
#define KW_EIGEN_SKEW_H

/* With a coupling of 2 `wavenumber`, exp(i wavenumber x) is the lowest wave of channels that are alike. The
 * other members are filled only for two channels of second order: their Q and W, over the leading
 * coefficients. */
typedef struct kw_skew {
    double wavenumber;
    double v[2], w[2], mixing;
} kw_skew;

/* The wavenumber of the lowest wave. */
double kw_skew_carrier(const kw_skew *skew, double energy);

/* Unlike channels flatten the band's bottom. This is what that adds to the wavenumber sqrt(square) of an
 * envelope. */
double kw_skew_flattening(const kw_skew *skew, double energy, double square);

/* The least λ with a real wave, for two channels with positive weights. */
double kw_skew_level(const kw_skew *skew);

#endif
