/** Registration over shared memory, among Java nodes and with native eCAL. */
@NullMarked
package ecal.tests.registration;

import org.jspecify.annotations.NullMarked;
