/** eCAL's log: entries that a program writes, and those of the whole system. */
@NullMarked
package ecal.api.logging;

import org.jspecify.annotations.NullMarked;
