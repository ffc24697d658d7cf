/** Sampled controllers. Each has limits and a switch-on time. */
package biofmu.library.controllers;
