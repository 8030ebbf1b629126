#include "tools/common/progress.h"

#include "libcommon/base/buffer.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

static const char ERASE_LINE[] = "\r\033[K";
static atomic_bool showing;

static void show_progress(const char *stage, double seconds, double cost, double bound) {
    Buffer line = {0};
    buffer_printf(&line, "%s%.0f s, %s", ERASE_LINE, seconds, stage);
    if (isfinite(cost)) buffer_printf(&line, ": cost %.12g", cost);
    if (isfinite(cost) && cost > 0 && bound > 0)
        buffer_printf(&line, ", bound %.12g, gap %.3g%%", bound, 100 * fmax(cost - bound, 0) / cost);
    showing = true;
    fputs(buffer_text(&line), stderr);
    buffer_free(&line);
}

Progress *progress_for_terminal(void) {
    return isatty(STDERR_FILENO) ? show_progress : NULL;
}

void progress_clear(void) {
    if (showing && atomic_exchange(&showing, false)) fputs(ERASE_LINE, stderr);
}
