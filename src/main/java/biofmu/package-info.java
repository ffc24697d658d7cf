/** Bioreactor models, soft sensors and controllers, written once as equations and exported as native FMUs. */
package biofmu;
