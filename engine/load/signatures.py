"""Tells what a file is by its first bytes."""

HEAD = 1024  # bytes, anywhere in which viewers accept a PDF's header
_IMAGE_MARKS = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+", b"GIF8", b"\xff\x4f\xff\x51")
_IMAGE_BRANDS = (b"ftyphe", b"ftypmif1", b"ftypmsf1", b"ftypavi", b"jP  ")


def is_image(head: bytes) -> bool:
    bitmap = head.startswith(b"BM") and head[6:10] == bytes(4)
    return head.startswith(_IMAGE_MARKS) or head[4:].startswith(_IMAGE_BRANDS) or head[8:12] == b"WEBP" or bitmap


def is_pdf(head: bytes) -> bool:
    return b"%PDF-" in head and not is_image(head) and not head.startswith(b"PK")
