// Brings the page in line with the server's HTML, without taking the focus or a half-typed entry from the user.

/** The boxes whose text has not been sent yet. */
export const unsent = new WeakSet();

function patchAttributes(old, fresh) {
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

function patchNode(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const chosen = fresh.value;
  patchAttributes(old, fresh);
  patchChildren(old, fresh);
  if (old.type === "checkbox") old.checked = fresh.checked;
  else if (old.matches("input, select") && !unsent.has(old) && old.value !== chosen) old.value = chosen;
}

export function patchChildren(old, fresh) {
  let place = old.firstChild;
  for (const child of Array.from(fresh.childNodes)) {
    const namesake = child.id && Array.from(old.children).find((each) => each.id === child.id);
    const isAhead = namesake && place && place.compareDocumentPosition(namesake) & Node.DOCUMENT_POSITION_FOLLOWING;
    if (isAhead) {
      while (place !== namesake) {
        place = place.nextSibling;
        place.previousSibling.remove();
      }
    }
    if (place && place.nodeName === child.nodeName && place.id === child.id) {
      patchNode(place, child);
      place = place.nextSibling;
    } else {
      old.insertBefore(child, place);
    }
  }
  while (place) {
    const next = place.nextSibling;
    place.remove();
    place = next;
  }
}
