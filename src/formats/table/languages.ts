// The words for latitude and longitude in other languages, in lower case and without accents.
// French, Italian, Portuguese, Romanian, Spanish and Swedish have "latitud" in theirs, which English's patterns find.

// A bundler escapes these letters in a string, but not in a regular expression, where they would double the memory
// that the Worker's whole script takes.
const patternOf = (source: string): RegExp => new RegExp(source)

/** For latitude, then longitude. */
const OWN_WORDS = [
  '[緯纬]度|北[緯纬]|위도|широта|enlem|lintang|vi đo\\b|अक्षांश|অক্ষাংশ|ละติจูด',
  '[經経经]度|[東东][經経经]|경도|долгота|довгота|boylam|bujur|kinh đo\\b|lonxitude|देशा(ं|न्)तर|रेखांश|দ্রাঘিমা(ংশ)?|ลอง[จต]ิจูด',
].map(patternOf)
/** Many languages use their words for width and length, so a table of furniture has them too. */
const SHARED_WORDS = [
  'breite|breedte|bredd|leveys|laius|szerokosc|sirka|sirina|ширина|szelesseg|platum|πλατος|عرض|רוחב',
  'l(ae?|æ)ng[ed]|leng[dt]e|pituus|pikkus|długosc|dlugosc|d[e]?lz?ka|d(u|ol)zina|д[уъ]л?жина|hosszusag|ilguma|garums|μηκος|طول|אורך',
].map(patternOf)
const GEOGRAPHIC = patternOf('geo|gra+d|aste\\b|piiri|kraad|zemepis|foldrajzi|wgs|gps|γεωγρ|геогр|خط|جغراف|קו')
const JOINED_PAIR = patternOf('[經経经][緯纬]度|위경도')

/** A column's name with such words as "lat" and "lon". Width and length count only if marked as such, or `isLoose`. */
export function inEnglish(name: string, isLoose = false): string {
  const folded = name
    .slice(0, 100)
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .toLowerCase()
  const lists = isLoose || GEOGRAPHIC.test(folded) ? [OWN_WORDS, SHARED_WORDS] : [OWN_WORDS]
  const translated = lists.reduce(
    (text, [latitude, longitude]) => text.replace(latitude, ' lat ').replace(longitude, ' lon '),
    folded.replace(JOINED_PAIR, (word) => (word === '위경도' ? 'lat lon' : 'lon lat')),
  )
  // Other letters still make the name more than the plain word.
  return translated === folded ? name : translated.replace(/[^\0-\x7f]+/g, '0')
}
