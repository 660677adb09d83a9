/** Service calls over TCP, in version 1 of eCAL's service protocol. */
@NullMarked
package ecal.net.service;

import org.jspecify.annotations.NullMarked;
