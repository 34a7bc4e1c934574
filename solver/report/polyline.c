#include "solver/report/polyline.h"

#include <math.h>
#include <string.h>

static bool goes_straight_on(kw_polyline *line, double x, double y, double tolerance) {
    double dx = x - line->corner[0], dy = y - line->corner[1];
    double distance = hypot(dx, dy), angle = atan2(dy, dx);
    if (line->reach == 0 && distance <= tolerance)
        return true;
    if (line->reach == 0) {
        line->angles[0] = -INFINITY;
        line->angles[1] = INFINITY;
    }
    if (distance < line->reach || angle < line->angles[0] || angle > line->angles[1])
        return false;
    line->reach = distance;
    line->angles[0] = fmax(line->angles[0], angle - tolerance / distance);
    line->angles[1] = fmin(line->angles[1], angle + tolerance / distance);
    return true;
}

bool kw_polyline_extend(kw_polyline *line, double x, double y, double tolerance) {
    bool turns = !goes_straight_on(line, x, y, tolerance);
    if (turns) {
        memcpy(line->corner, line->latest, sizeof line->corner);
        line->reach = 0;
        goes_straight_on(line, x, y, tolerance);
    }
    line->latest[0] = x;
    line->latest[1] = y;
    return turns;
}
