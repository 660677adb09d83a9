/** The thread that runs the callbacks of several subscribers, timers and methods. */
@NullMarked
package ecal.api.internal.dispatch;

import org.jspecify.annotations.NullMarked;
