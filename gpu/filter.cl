// The grid filter for the square-root models, as in package dnfcore. A
// work-group takes one parameter set through a stretch of days. Its work-items
// are first the source nodes of a tile, and then the target nodes.
//
// The host defines GROUP (work-items, a power of two), RATES (intensity nodes,
// 1 if the intensity is constant), MAX_JUMPS, MAX_DAYS, TAIL_DEGREE, package grid's
// SHARPNESS, SHARPNESS_DAYS and MOST_SHARPNESS, and perhaps DOUBLE.
// Densities are kept as logs or relative to a running shift, so that single
// precision has the range for a crash.

#ifdef DOUBLE
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
typedef double real;
typedef double4 real4;
#define R(x) x
#define TINY 1e-280
#else
typedef float real;
typedef float4 real4;
#define R(x) x##f
#define TINY 1e-30f
#endif

#define LOG_SQRT_TWO_PI R(0.91893853320467274)
#define NOTHING R(-1e30)
#define MOMENTS (RATES > 1 ? 4 : 1)
#define TERMS (RATES > 1 ? 9 : 1)
#define BARRIER barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)

// A set's constants start with these, in the order of layout.go.
enum {
    MU, KAPPA, THETA, SIGMA, RHO, ALPHA, DELTA, NU, RHO_Z, RHO_LAMBDA, PERIOD, COMPENSATOR,
    LEAST_CONSTANT, LEAST_LINEAR, LEAST_QUADRATIC, CUTOFF, HAS_JUMPS, NODE_COUNT, SINGULAR_DAYS, SCALARS
};
// A set's progress ends with the log density of each day of the last launch.
enum { FAILED, PRUNED, CANCELLATION, ANCHOR, FIRST, END, LOG_DENSITIES, PROGRESS = LOG_DENSITIES + MAX_DAYS };

typedef struct {
    __global const real *scalar, *rate, *steps, *state, *logWeight;
    // joint[l stride + i] is the mass at intensity l and variance i, and the
    // row after the last holds the pruned mass. moments is laid out alike.
    __global real *joint, *moments, *terms;
    __global const real *tails;
    int stride, count;
} Set;

// How one source node's mass is shared among the next variances.
typedef struct {
    real mean, variance;
    // With a variance jump of t times nu: its pull and loading on the return,
    // and its slope in the next variance.
    real pull, loading, slope;
    real scale, centre, gain, spread, pruned;
    int first, last;
} Outflow;

// The return's density along a row of intensities; see vecmath.Tilt. At the anchor
// the standardised return is z, on which a variance jump has the loading, or none.
typedef struct {
    real scale, offset, z, loading, pull, stiffness, exposure, response;
} Tilt;

// logTail is log(unit^n H(x)) - max(x, 0)^2/2, with H as in vecmath.Tail.
real logTail(__global const real *tails, int n, real x, real unit) {
    __global const real *tail = tails + (n - 1) * (TAIL_DEGREE + 2);
    real t = tail[0] / (tail[0] + fabs(x)), polynomial = 0;
    for (int i = TAIL_DEGREE; i >= 0; i--) polynomial = polynomial * (2 * t - 1) + tail[1 + i];
    if (x <= 0) return polynomial + n * log(t * unit);
    // The normal moment, in units of size^(n-1) to keep it in range.
    real size = 1 + x / n, moment = 1, previous = 0;
    for (int m = 1; m < n; m++) {
        real next = (x * moment + previous / size) / (size * m);
        previous = moment;
        moment = next;
    }
    real mirrored = exp(polynomial + n * log(t / size) - x * x / 2 - LOG_SQRT_TWO_PI) * size;
    return LOG_SQRT_TWO_PI + n * log(unit * size) + log((moment + (n % 2 ? -mirrored : mirrored)) / size);
}

// shareOf is an outflow's kernel at a variance, times the node's weight.
real shareOf(const Set *s, const Outflow *p, int jumps, real state, real logWeight) {
    real d = state - p->mean;
    if (jumps == 0) return exp(logWeight - d * d / (2 * p->variance));
    real squared = p->loading * p->loading, precision = squared + p->slope * p->slope / p->variance;
    real unit = rsqrt(precision), x = (p->pull + d * p->slope / p->variance) * unit, likely = fmax(p->pull, R(0.0)) / p->loading;
    real exponent = -d * d / (2 * p->variance) - likely * likely / 2;
    if (x > 0) {
        // The same plus x^2/2, written at the likeliest jump t so that nothing cancels.
        real t = x * unit, miss = (d * squared - p->slope * p->pull) / precision, off = p->loading * t - likely;
        exponent = -miss * miss / (2 * p->variance) + (p->pull > 0 ? -off * off / 2 : t * (p->pull - squared * t / 2));
    }
    // The last term brings the kernel's peak to about one.
    return exp(logWeight + exponent + logTail(s->tails, jumps, x, unit) + jumps * log(p->loading + fmax(-p->pull, R(0.0))));
}

// Index -1-i is the mirror image of node i below zero.
real shareAt(const Set *s, const Outflow *p, int jumps, int index, real *state) {
    int node = max(index, -1 - index);
    *state = index < 0 ? -s->state[node] : s->state[node];
    return shareOf(s, p, jumps, *state, s->logWeight[node]);
}

// indexBelow is the last index whose variance is at most v, or the first index.
int indexBelow(const Set *s, real v) {
    int low = -s->count, high = s->count;
    while (high - low > 1) {
        int middle = (low + high + 2 * s->count) / 2 - s->count;
        if ((middle < 0 ? -s->state[-1 - middle] : s->state[middle]) <= v) low = middle;
        else high = middle;
    }
    return low;
}

// describe conditions source node i on the return y, which includes the anchor's shift.
void describe(const Set *s, int i, int n, real y, Tilt *t, Outflow *p) {
    __global const real *c = s->scalar;
    real v = s->state[i], h = c[PERIOD];
    t->scale = rsqrt(v * h + n * c[DELTA] * c[DELTA]);
    real z = (y - (c[MU] - v / 2) * h - n * c[ALPHA]) * t->scale, gain = c[RHO] * c[SIGMA] * v * h * t->scale;
    t->offset = log(t->scale) - LOG_SQRT_TWO_PI;
    t->pull = t->z = z;
    t->stiffness = 1;
    t->exposure = c[RHO_LAMBDA] * sqrt(v * h) * t->scale;
    t->response = p->gain = gain;
    p->mean = v + c[KAPPA] * (c[THETA] - v) * h + gain * z;
    p->variance = c[SIGMA] * c[SIGMA] * v * h - gain * gain;
    p->pull = p->loading = p->slope = t->loading = 0;
    if (n == 0 || c[NU] == 0) return;
    real loading = c[RHO_Z] * c[NU] * t->scale;
    if (fabs(loading) < R(1e-6)) loading = R(1e-6);
    p->loading = t->loading = loading;
    p->pull = z * loading - 1;
    p->slope = c[NU] - gain * loading;
    if (RATES > 1) {
        real unit = 1 / fabs(loading), x = p->pull * unit, tail = logTail(s->tails, n, x, unit);
        real mean = n * exp(logTail(s->tails, n + 1, x, unit) - tail);
        real variance = fmax(n * (n + 1) * exp(logTail(s->tails, n + 2, x, unit) - tail) - mean * mean, R(0.0));
        t->pull -= loading * mean;
        t->stiffness = fmax(1 - loading * loading * variance, R(0.0));
        t->response += p->slope * loading * variance;
    }
}

// plan sets an outflow's range of targets, and the sums that normalise its kernel.
void plan(const Set *s, Outflow *p, int jumps, real room, real response) {
    __global const real *c = s->scalar;
    real centre = p->mean, above = 0, below = 0;
    if (jumps > 0) {
        real pull = p->pull / p->loading, likely = fmax(pull, R(0.0)), decay = likely - pull, wider = room + 5 * (jumps - 1);
        real perUnit = p->slope / p->loading;
        real more = perUnit * wider / (sqrt(decay * decay + wider) + decay), less = -perUnit * fmin(likely, sqrt(room));
        centre += perUnit * likely;
        above = fmax(more, less);
        below = fmin(more, less);
    }
    p->variance = fmax(p->variance, c[LEAST_CONSTANT] + fabs(centre) * fmin(c[LEAST_LINEAR], c[LEAST_QUADRATIC] * fabs(centre)));
    p->first = indexBelow(s, centre - sqrt(below * below + room * p->variance));
    p->last = min(indexBelow(s, centre + sqrt(above * above + room * p->variance)) + 1, s->count - 1);
    real sum = 0, first = 0, second = 0, state;
    for (int j = p->first; j <= p->last; j++) {
        real share = shareAt(s, p, jumps, j, &state), d = state - centre;
        sum += share;
        first += share * d;
        second += share * d * d;
    }
    p->scale = 1 / fmax(sum, TINY);
    first *= p->scale;
    p->centre = centre + first;
    p->spread = second * p->scale - first * first;
    p->gain = response / fmax(p->spread, p->variance);
}

// total sums x, y and z over the group, and takes the largest w.
real4 total(__local real4 *scratch, real4 mine) {
    int me = get_local_id(0);
    BARRIER;
    scratch[me] = mine;
    for (int reach = GROUP / 2; reach > 0; reach /= 2) {
        BARRIER;
        if (me < reach) {
            real4 own = scratch[me], other = scratch[me + reach], both = own + other;
            both.w = fmax(own.w, other.w);
            scratch[me] = both;
        }
    }
    BARRIER;
    return scratch[0];
}

// logShape is the log density of the standardised return, short of the normal's constant.
real logShape(const Set *s, const Tilt *t, int n, real z) {
    if (t->loading == 0) return -z * z / 2;
    real unit = 1 / fabs(t->loading), x = (z * t->loading - 1) * unit;
    return logTail(s->tails, n, x, unit) - (x > 0 ? unit * (x + unit / 2) : z * z / 2);
}

// weighRow writes the log density of the return and n jumps at each intensity,
// and returns about the log of the row's largest mass.
real weighRow(const Set *s, const Tilt *t, int i, int n, real anchor, real *logDensity) {
    real peak = NOTHING, h = s->scalar[PERIOD], logFactorial = 0;
    for (int m = 2; m <= n; m++) logFactorial += log((real)m);
    for (int l = 0; l < RATES; l++) {
        real expected = s->rate[l] * h, shift = t->scale * (s->scalar[COMPENSATOR] * expected - anchor);
        logDensity[l] = t->offset + logShape(s, t, n, t->z + shift) - expected - logFactorial;
        if (n > 0) logDensity[l] += n * log(fmax(expected, TINY));
        real mass = fabs(s->joint[l * s->stride + i]);
        if (mass > TINY) peak = fmax(peak, logDensity[l] + log(mass));
        else logDensity[l] = NOTHING;
    }
    return peak;
}

// expandRow stores what vecmath's Expand does, for this work-item's row.
void expandRow(const Set *s, const Tilt *t, const real *mass, real anchor, real centre, real spread) {
    for (int l = 0; l < RATES; l++) {
        __global real *out = s->terms + l * GROUP + get_local_id(0);
        real w = mass[l];
        out[0] = w;
#if RATES > 1
        real shift = t->scale * (s->scalar[COMPENSATOR] * s->rate[l] * s->scalar[PERIOD] - anchor);
        real a = t->pull + t->stiffness * shift, off = shift - centre, r = t->exposure;
        // The Hermite polynomials h, and then what multiplies the next variance's first and second polynomial.
        real h = w, last = 0;
        for (int k = 0; k < MOMENTS; k++) {
            out[k * RATES * GROUP] = h;
            out[(MOMENTS + k) * RATES * GROUP] = off * h - r * last;
            real next = r * (a * h - r * t->stiffness * last) / (k + 1);
            last = h;
            h = next;
        }
        out[2 * MOMENTS * RATES * GROUP] = w * (off * off - spread) / 2;
#endif
    }
}

// gather adds to target node j what the tile's outflows send to it and to its mirror image.
void gather(const Set *s, __local const Outflow *outflows, int rows, int jumps, int j) {
    real sums[MOMENTS * RATES], pruned = 0;
    for (int m = 0; m < MOMENTS * RATES; m++) sums[m] = 0;
    for (int row = 0; row < rows; row++) {
        int first = outflows[row].first, last = outflows[row].last;
        if ((j < first || j > last) && (-1 - j < first || -1 - j > last)) continue;
        Outflow p = outflows[row];
        real plain = 0, linear = 0, square = 0, state;
        for (int side = 0; side < 2; side++) {
            int index = side ? -1 - j : j;
            if (index < first || index > last) continue;
            real share = shareAt(s, &p, jumps, index, &state) * p.scale, x = (state - p.centre) * p.gain;
            plain += share;
            linear += share * x;
            square += share * (x * x - p.spread * p.gain * p.gain);
        }
        pruned += plain * p.pruned;
        for (int m = 0; m < MOMENTS * RATES; m++) {
            __global const real *term = s->terms + m * GROUP + row;
            sums[m] += plain * term[0];
#if RATES > 1
            sums[m] += linear * term[MOMENTS * RATES * GROUP] + (m < RATES ? square * term[2 * MOMENTS * RATES * GROUP] : 0);
#endif
        }
    }
    for (int m = 0; m < MOMENTS * RATES; m++) s->moments[m * s->stride + j] += sums[m];
    s->moments[MOMENTS * RATES * s->stride + j] += pruned;
}

// settle takes the intensity's step at node j, normalises, and clears the
// moments. It returns the node's mass and pruned mass.
real4 settle(const Set *s, int j, real scale) {
    real next[RATES], mass = 0;
    for (int l = 0; l < RATES; l++) next[l] = 0;
    for (int m = 0; m < MOMENTS * RATES; m++) {
        real moment = s->moments[m * s->stride + j] * scale;
        s->moments[m * s->stride + j] = 0;
        for (int l = 0; l < RATES; l++) next[l] += moment * s->steps[m * RATES + l];
    }
    for (int l = 0; l < RATES; l++) {
        s->joint[l * s->stride + j] = next[l];
        mass += next[l];
    }
    // Mass at the end of the lattice may belong beyond it.
    real pruned = s->moments[MOMENTS * RATES * s->stride + j] * scale + (j >= s->count - 2 ? fabs(mass) : fmin(s->scalar[CUTOFF], fabs(mass)));
    s->moments[MOMENTS * RATES * s->stride + j] = 0;
    s->joint[RATES * s->stride + j] = pruned;
    return (real4)(mass, pruned, 0, 0);
}

// A Day holds sums that are the same in every work-item. Masses are relative to exp(shift).
typedef struct {
    real shift, density, size, anchorSum, nearZero;
    int first, end;
} Day;

// spreadTile handles GROUP source nodes from base on, for n jumps, and returns
// their absolute mass. Every work-item of the group must call it.
real spreadTile(const Set *s, Day *day, __local Outflow *outflows, __local real4 *scratch, int base, int end, int n, real y, real anchor, real *carried) {
    int me = get_local_id(0), i = base + me, jumps = s->scalar[NU] > 0 ? n : 0;
    Tilt tilt;
    Outflow outflow;
    real mass[RATES], peak = NOTHING;
    if (i < end) {
        describe(s, i, n, y + anchor, &tilt, &outflow);
        peak = weighRow(s, &tilt, i, n, anchor, mass);
    }
    peak = total(scratch, (real4)(0, 0, 0, peak)).w;
    if (peak > day->shift + 5) {
        real factor = exp(day->shift - peak);
        for (int j = day->first + me; j < day->end; j += GROUP)
            for (int m = 0; m <= MOMENTS * RATES; m++) s->moments[m * s->stride + j] *= factor;
        day->shift = peak;
        day->density *= factor;
        day->size *= factor;
        day->anchorSum *= factor;
        day->nearZero *= factor;
        carried[0] *= factor;
        carried[1] *= factor;
    }

    real sum = 0, size = 0, first = 0, second = 0, before = 0;
    for (int l = 0; l < RATES && i < end; l++) {
        real joint = s->joint[l * s->stride + i];
        real shift = tilt.scale * (s->scalar[COMPENSATOR] * s->rate[l] * s->scalar[PERIOD] - anchor);
        mass[l] = joint * exp(mass[l] - day->shift);
        before += fabs(joint);
        sum += mass[l];
        size += fabs(mass[l]);
        first += fabs(mass[l]) * shift;
        second += fabs(mass[l]) * shift * shift;
    }
    real4 sums = total(scratch, (real4)(sum, size, size > 0 ? first / tilt.scale : 0, 0));
    day->density += sums.x;
    day->size += sums.y;
    day->anchorSum += sums.z;

    // The total so far is at most the day's, so this floor drops no more than it should.
    real least = fmax(s->scalar[CUTOFF] * day->size, TINY);
    int low = s->count, high = 0;
    if (size > least) {
        real centre = first / size, spread = fmax(second / size - centre * centre, R(0.0));
        outflow.mean += outflow.gain * centre;
        outflow.pull += outflow.loading * centre;
        outflow.loading = fabs(outflow.loading);
        outflow.variance += tilt.response * tilt.response * spread;
        outflow.pruned = size * (s->joint[RATES * s->stride + i] / before);
        plan(s, &outflow, jumps, 2 * log(size / least) + 1, tilt.response);
        expandRow(s, &tilt, mass, anchor, centre, spread);
        low = outflow.first >= 0 ? outflow.first : max(-1 - outflow.last, 0);
        high = max(outflow.last, -1 - outflow.first) + 1;
        outflows[me] = outflow;
    } else {
        outflows[me].first = 1;
        outflows[me].last = 0;
    }
    real4 bottom = total(scratch, (real4)(n == 0 && i < 4 ? size : 0, 0, 0, -low));
    low = -(int)bottom.w;
    high = (int)total(scratch, (real4)(0, 0, 0, high)).w;
    day->nearZero += bottom.x;
    day->first = min(day->first, low);
    day->end = max(day->end, high);
    for (int j = low + me; j < high; j += GROUP) gather(s, outflows, min(GROUP, end - base), jumps, j);
    BARRIER;
    return sums.y;
}

// isTooSharp says that the returns tell the intensity more finely than its nodes hold it; see grid.Sharpness.
int isTooSharp(const Set *s, __local real4 *scratch, int first, int end) {
    real h = s->scalar[PERIOD], sum = 0;
    for (int i = first + (int)get_local_id(0); i < end; i += GROUP) {
        for (int l = 1; l < RATES; l++) {
            real gap = s->scalar[COMPENSATOR] * (s->rate[l] - s->rate[l - 1]) * h;
            sum += fabs(s->joint[l * s->stride + i]) * fmin(gap * gap / (s->state[i] * h), (real)MOST_SHARPNESS);
        }
    }
    return total(scratch, (real4)(sum, 0, 0, 0)).x > SHARPNESS;
}

__kernel __attribute__((reqd_work_group_size(GROUP, 1, 1)))
void advance(__global const real *returns, __global const real *tails, __global const real *constants, __global real *joint,
             __global real *work, __global real *allProgress, int stride, int firstDay, int endDay) {
    __local Outflow outflows[GROUP];
    __local real4 scratch[GROUP];
    int me = get_local_id(0);
    size_t group = get_group_id(0);
    __global real *progress = allProgress + group * PROGRESS;
    Set s;
    s.scalar = constants + group * (SCALARS + RATES + MOMENTS * RATES * RATES + 2 * stride);
    s.rate = s.scalar + SCALARS;
    s.steps = s.rate + RATES;
    s.state = s.steps + MOMENTS * RATES * RATES;
    s.logWeight = s.state + stride;
    s.joint = joint + group * (RATES + 1) * stride;
    s.moments = work + group * ((MOMENTS * RATES + 1) * stride + TERMS * RATES * GROUP);
    s.terms = s.moments + (MOMENTS * RATES + 1) * stride;
    s.tails = tails;
    s.stride = stride;
    s.count = (int)s.scalar[NODE_COUNT];
    for (int j = me; j < (MOMENTS * RATES + 1) * stride; j += GROUP) s.moments[j] = 0;

    real pruned = progress[PRUNED], cancellation = progress[CANCELLATION], anchor = progress[ANCHOR];
    int first = (int)progress[FIRST], end = (int)progress[END], failed = (int)progress[FAILED];
    for (int t = firstDay; t < endDay && !failed; t++) {
        int tooSharp = RATES > 1 && t % SHARPNESS_DAYS == SHARPNESS_DAYS / 2 && isTooSharp(&s, scratch, first, end);
        Day day = {NOTHING, 0, 0, 0, 0, s.count, 0};
        // The absolute masses of this count and the one before.
        real masses[2] = {0, 0};
        int enough = 0;
        for (int n = 0; n <= MAX_JUMPS && !enough; n++) {
            masses[1] = masses[0];
            masses[0] = 0;
            for (int base = first; base < end; base += GROUP) {
                real mass = spreadTile(&s, &day, outflows, scratch, base, end, n, returns[t], anchor, masses);
                masses[0] += mass;
            }
            // From one jump on the masses are log-concave in n.
            enough = s.scalar[HAS_JUMPS] == 0 ||
                     (n >= 2 && masses[0] <= masses[1] && (masses[0] == 0 || masses[0] * (masses[0] / masses[1]) < s.scalar[CUTOFF] * day.size));
        }
        real4 mine = (real4)(0);
        for (int j = day.first + me; j < day.end; j += GROUP) mine += settle(&s, j, 1 / day.density);
        real4 sums = total(scratch, mine);
        first = day.first;
        end = day.end;
        pruned = sums.y;
        anchor += day.anchorSum / day.size;
        if (t != 1) cancellation = fmax(cancellation, day.size / day.density);
        if (me == 0) progress[LOG_DENSITIES + t - firstDay] = log(day.density) + day.shift;
        real nearZeroLimit = t < s.scalar[SINGULAR_DAYS] || s.scalar[KAPPA] * s.scalar[THETA] * s.scalar[PERIOD] < s.state[3] ? R(0.02) : R(0.25);
        failed = tooSharp || !(enough && day.density > 0 && fabs(sums.x - 1) < R(1e-3) && day.nearZero < nearZeroLimit * day.density);
    }
    BARRIER;
    if (me == 0) {
        progress[FAILED] = failed;
        progress[PRUNED] = pruned;
        progress[CANCELLATION] = cancellation;
        progress[ANCHOR] = anchor;
        progress[FIRST] = first;
        progress[END] = end;
    }
}
