/** Request and response: servers that offer methods, and clients that call them. */
@NullMarked
package ecal.api.service;

import org.jspecify.annotations.NullMarked;
