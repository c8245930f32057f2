/** The names of the icons in Maki 8.2 (CC0), less its Japanese variants, whose capitals Mapbox's client does not send. */
export const MAKI_ICONS = `
  aerialway airfield airport alcohol-shop american-football amusement-park animal-shelter aquarium arrow art-gallery
  attraction bakery bank bar barrier baseball basketball bbq beach beer bicycle bicycle-share blood-bank bowling-alley
  bridge building building-alt1 bus cafe campsite car car-rental car-repair casino castle caution cemetery
  charging-station cinema circle circle-stroked city clothing-store college commercial communications-tower
  confectionery construction convenience cricket cross dam danger defibrillator dentist diamond doctor dog-park
  drinking-water elevator embassy emergency-phone entrance entrance-alt1 farm fast-food fence ferry fire-station
  fitness-centre florist fuel furniture gaming garden garden-centre gate gift globe golf grocery hairdresser harbor
  hardware heart heliport highway-rest-area historic home horse-riding hospital hot-spring ice-cream industry
  information jewelry-store karaoke landmark landuse laundry library lift-gate lighthouse lodging logging marae marker
  marker-stroked mobile-phone monument mountain museum music natural nightclub observation-tower optician paint park
  park-alt1 parking parking-garage parking-paid pharmacy picnic-site pitch place-of-worship playground police post
  prison racetrack racetrack-boat racetrack-cycling racetrack-horse rail rail-light rail-metro ranger-station
  recycling religious-buddhist religious-christian religious-jewish religious-muslim religious-shinto
  residential-community restaurant restaurant-bbq restaurant-noodle restaurant-pizza restaurant-seafood
  restaurant-sushi road-accident roadblock rocket school scooter shelter shoe shop skateboard skiing slaughterhouse
  slipway snowmobile soccer square square-stroked stadium star star-stroked suitcase swimming table-tennis taxi
  teahouse telephone tennis terminal theatre toilet toll town town-hall triangle triangle-stroked tunnel veterinary
  viewpoint village volcano volleyball warehouse waste-basket watch water waterfall watermill wetland wheelchair
  windmill zoo
`
  .trim()
  .split(/\s+/)
