/* Wireshark's headers, and all that differs between its versions 4.0, 4.4 and 4.6. */
#ifndef COMPAT_H
#define COMPAT_H

#define WS_BUILD_DLL
#include <ws_version.h>

#include <epan/packet.h>

#include <epan/decode_as.h>
#include <epan/expert.h>
#include <epan/prefs.h>
#include <epan/stats_tree.h>
#include <epan/tap.h>
#include <epan/uat.h>
#include <wiretap/wtap.h>
#include <wsutil/report_message.h>

#include <stdbool.h>

#define WIRESHARK_AT_LEAST(minor) \
    (WIRESHARK_VERSION_MAJOR > 4 || WIRESHARK_VERSION_MINOR >= (minor))

/* Every version accepts this for a field or subtree that is not registered yet. */
enum { UNREGISTERED = -1 };

#if WIRESHARK_AT_LEAST(2)
typedef bool uat_verdict;
#else
typedef gboolean uat_verdict;
#endif

#if WIRESHARK_AT_LEAST(4)
#include <wsutil/plugins.h>
#define HAS_PLUGIN_DESCRIBE 1
#endif

#endif
