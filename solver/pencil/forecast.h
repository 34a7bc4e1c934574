/* Where the next eigenvalues will be, if they go on as smoothly as the last ones. */
#ifndef KW_PENCIL_FORECAST_H
#define KW_PENCIL_FORECAST_H

enum {
    KW_FORECAST_MEMORY = 9 /* the most terms that a forecast is made from */
};

/* Continues the `known` terms by `ahead` more, in `next`. Returns an estimate of the last one's error, which
 * is infinite if too few are known. */
double kw_forecast(int known, const double *terms, int ahead, double *next);

#endif
