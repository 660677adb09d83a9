/** Exchanges messages and registrations with unmodified eCAL, which runs from its Python wheel. */
@NullMarked
package ecal.tests.interop;

import org.jspecify.annotations.NullMarked;
